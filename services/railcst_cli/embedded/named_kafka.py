"""A data folder on the Kafka that the settings name, in place of the embedded broker."""

import secrets
from pathlib import Path

from aiokafka.errors import KafkaError

from railcst.events.subscriptions import all_topics
from railcst.messaging.kafka import ensure_topics
from railcst.settings import Settings

from ..errors import CommandError
from ..output import tell
from .server import write_private


async def join_named_kafka(folder: Path, *, first_time_too: bool) -> str | None:
    """The prefix of the folder's topics and groups, or None if it takes the embedded broker.

    Only `up` moves a folder there, so that a demo or a trial never writes to a real cluster.
    """
    settings, record = Settings(), folder / "topic-prefix"
    kept = record.read_text().strip() if record.exists() else None
    if "kafka_servers" not in settings.model_fields_set:
        if kept:
            tell(
                f"warning: {folder} has run on your own Kafka, but RAILCST_KAFKA_SERVERS is not "
                "set. The consumers there will not get the messages of this run."
            )
        return None
    if not kept and not first_time_too:
        return None
    if "topic_prefix" in settings.model_fields_set:
        prefix = settings.topic_prefix
    else:  # Two logs with one prefix would take each other's messages.
        prefix = kept or f"railcst-{secrets.token_hex(4)}"
    try:
        await ensure_topics(Settings(topic_prefix=prefix), all_topics())
    except (KafkaError, OSError) as error:
        raise CommandError(f"the Kafka in RAILCST_KAFKA_SERVERS cannot be used: {error}") from None
    if prefix != kept:
        write_private(record, prefix)
    return prefix
