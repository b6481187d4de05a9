"""The broker: its connection and its topics."""

from aiokafka.errors import KafkaError

from railcst.events.subscriptions import all_topics
from railcst.messaging.kafka import open_admin, security_of
from railcst.settings import Settings

from .findings import Finding, Status


def _connection(settings: Settings) -> Finding:
    servers = ", ".join(settings.kafka_servers)
    protection = "with TLS" if settings.kafka_tls else "without TLS"
    detail = f"{servers} answers {protection}"
    if settings.kafka_sasl:
        detail += f", and {settings.kafka_username} logs in by {settings.kafka_sasl}"
    has_files = settings.kafka_ca_file or settings.kafka_cert_file
    if not settings.kafka_tls and (settings.kafka_sasl or has_files):
        return Finding("broker", Status.WARNING, f"{detail}. Set RAILCST_KAFKA_TLS=true")
    if settings.kafka_username and not settings.kafka_sasl:
        return Finding("broker", Status.WARNING, f"{detail}. To log in, set RAILCST_KAFKA_SASL")
    return Finding("broker", Status.OK, detail)


def _topics(settings: Settings, visible: set[str], nodes: int, in_folder: bool) -> Finding:
    wanted = [settings.topic(name) for name in all_topics()]
    missing = [name for name in wanted if name not in visible]
    if not missing:
        return Finding("topics", Status.OK, f"all {len(wanted)} exist")
    if settings.kafka_replication > nodes:
        detail = (
            f"{len(missing)} are missing, and cannot be made with {settings.kafka_replication} "
            f"copies, as the number of brokers is {nodes}. Check RAILCST_KAFKA_REPLICATION"
        )
        return Finding("topics", Status.WRONG, detail)
    if in_folder:
        return Finding("topics", Status.OK, "railcst up makes those that are missing")
    remedy = "Run railcst topics, and on a cluster with ACLs, deploy/kafka-acls.sh"
    if missing == wanted:
        detail = f"this user sees none named {settings.topic('*')}. {remedy}"
        return Finding("topics", Status.WRONG, detail)
    # ACLs rightly hide from a service the topics that it does not use.
    detail = f"missing, or hidden from this user: {', '.join(missing)}. If it needs them: {remedy}"
    return Finding("topics", Status.WARNING, detail)


async def try_broker(settings: Settings, *, in_folder: bool) -> list[Finding]:
    try:
        security_of(settings)
    except (OSError, TypeError) as error:
        detail = (
            f"the files for TLS cannot be used: {error}. RAILCST_KAFKA_CA_FILE, "
            "RAILCST_KAFKA_CERT_FILE and RAILCST_KAFKA_KEY_FILE must be readable PEM files"
        )
        return [Finding("broker", Status.WRONG, detail)]
    is_in = False
    try:
        async with open_admin(settings) as admin:
            is_in = True
            visible = set(await admin.list_topics())
            nodes = len((await admin.describe_cluster())["brokers"])
    except (KafkaError, OSError) as error:
        detail = str(error).removeprefix("KafkaConnectionError: ")
        if is_in:
            detail = (
                f"it answers, but not at the address that it advertises ({error!r}). "
                "Check the broker's advertised.listeners"
            )
        return [Finding("broker", Status.WRONG, detail)]
    return [_connection(settings), _topics(settings, visible, nodes, in_folder)]
