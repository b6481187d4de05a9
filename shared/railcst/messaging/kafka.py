"""Connections to the broker, and its topics."""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, suppress
from typing import Any

from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import KafkaConnectionError, KafkaError, TopicAlreadyExistsError, for_code
from aiokafka.helpers import create_ssl_context
from aiokafka.protocol.admin import ApiVersionRequest
from faststream.kafka import KafkaBroker
from faststream.kafka.security import parse_security
from faststream.security import BaseSecurity, SASLPlaintext, SASLScram256, SASLScram512

from railcst.settings import Settings

from .diagnosis import why_unreachable

_SASL = {"PLAIN": SASLPlaintext, "SCRAM-SHA-256": SASLScram256, "SCRAM-SHA-512": SASLScram512}
_TIMEOUT_MS = 10_000
_PING_SECONDS, _PINGS = 2, 3


def security_of(settings: Settings) -> BaseSecurity | None:
    context = None
    if settings.kafka_tls:
        context = create_ssl_context(
            cafile=settings.kafka_ca_file,
            certfile=settings.kafka_cert_file,
            keyfile=settings.kafka_key_file,
        )
    if settings.kafka_sasl is None:
        return BaseSecurity(ssl_context=context) if context else None
    password = settings.kafka_password.get_secret_value()
    security: BaseSecurity = _SASL[settings.kafka_sasl](
        settings.kafka_username, password, ssl_context=context, use_ssl=settings.kafka_tls
    )
    return security


def client_options(settings: Settings) -> dict[str, Any]:
    """For a bare aiokafka client."""
    return {
        "bootstrap_servers": list(settings.kafka_servers),
        "request_timeout_ms": _TIMEOUT_MS,
        **parse_security(security_of(settings)),
    }


def new_broker(settings: Settings, service: str, *, produces: bool = True) -> KafkaBroker:
    return KafkaBroker(
        list(settings.kafka_servers),
        client_id=f"railcst-{service}",
        security=security_of(settings),
        acks="all",
        # Kafka gives a producer id only to those who may write somewhere.
        enable_idempotence=settings.kafka_idempotent and produces,
        max_batch_size=256 * 1024,
        # A join may rightly take a whole session timeout.
        request_timeout_ms=_TIMEOUT_MS + int(settings.kafka_session_seconds * 1000),
        graceful_timeout=2,
        logger=logging.getLogger(__name__),
        log_level=logging.DEBUG,
        apply_types=False,
    )


async def _answers(broker: KafkaBroker) -> bool:
    # Not `broker.ping`, which has every topic of the cluster described.
    with suppress(KafkaError, OSError):
        async with asyncio.timeout(_PING_SECONDS):
            await broker.config.admin_client._send_request(ApiVersionRequest())
            return True
    return False


async def keep_pinging(broker: KafkaBroker) -> None:
    """Raises when the broker is gone, which a client with nothing to send would not notice."""
    missed = 0
    # Each ping goes to a random node, and one node of a cluster may be down.
    while missed < _PINGS:
        await asyncio.sleep(_PING_SECONDS / 2 if missed else _PING_SECONDS)
        missed = 0 if await _answers(broker) else missed + 1
    raise ConnectionError("the broker does not answer")


@asynccontextmanager
async def open_admin(settings: Settings) -> AsyncIterator[AIOKafkaAdminClient]:
    options = client_options(settings)
    admin = AIOKafkaAdminClient(**options)
    try:
        try:
            await admin.start()
        except KafkaConnectionError as error:
            raise KafkaConnectionError(await why_unreachable(options) or error) from None
        yield admin
    finally:
        await admin.close()


async def ensure_topics(settings: Settings, names: Iterable[str]) -> None:
    """Creates only those that are missing, so that no Create permission is needed otherwise."""
    shape = settings.kafka_partitions, settings.kafka_replication
    # With three copies, an acknowledged message is on two, and one broker may be down.
    configs = {"min.insync.replicas": "2"} if settings.kafka_replication > 2 else {}
    async with open_admin(settings) as admin:
        missing = sorted({*map(settings.topic, names)} - {*await admin.list_topics()})
        if not missing:
            return
        topics = [NewTopic(name, *shape, topic_configs=configs) for name in missing]
        response = await admin.create_topics(topics)
    for topic, code, *message in response.topic_errors:
        if code not in (0, TopicAlreadyExistsError.errno):
            raise for_code(code)(f"{topic} is missing or hidden, and cannot be created: {message}")
