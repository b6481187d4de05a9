"""A decider behind a Kafka consumer group."""

import asyncio
from typing import ClassVar
from uuid import UUID

import structlog
from aiokafka import ConsumerRecord
from faststream.kafka import KafkaBroker

from railcst.deciding import Decider
from railcst.eventlog import END
from railcst.events import KINDS
from railcst.events.subscriptions import kinds_of, topics_of
from railcst.runtime import Runner, progress
from railcst.runtime.runner import is_request

from .service import Context, Job, Service

logger = structlog.get_logger()


def origin_of(record: ConsumerRecord) -> str:
    return f"{record.topic}/{record.partition}/{record.offset}@{record.timestamp}"


def _address(record: ConsumerRecord) -> tuple[int, str] | None:
    """The position and type that the relay wrote on the message."""
    try:
        headers = dict(record.headers)
        UUID(headers["railcst-id"].decode())
        position, kind = int(headers["railcst-position"]), headers["railcst-type"].decode()
    except (KeyError, ValueError, TypeError, AttributeError):
        return None
    return (position, kind) if 0 < position < END and kind in KINDS else None


class DecidingService(Service):
    decider: ClassVar[Decider]
    produces = False

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.name, self.topics = self.decider.name, topics_of(self.decider.name)
        self._kinds = set(kinds_of(self.name))
        retries = self.settings.handler_attempts, self.settings.retry_seconds
        self.runner = Runner(self.decider, context.log, context.clock, *retries)

    def jobs(self) -> list[Job]:
        return [self.runner.keep_time, self._read_what_never_came]

    async def _read_what_never_came(self) -> None:
        """A broker that lost its data can leave a partition that takes messages and gives none."""
        pool, relayed = self.context.log.pool, 0
        query = """SELECT max(position) FROM unhandled
                   WHERE service = $1 AND NOT parked AND position <= $2"""
        while True:
            await asyncio.sleep(self.settings.direct_read_seconds)
            if self.connected.is_set() and (last := await pool.fetchval(query, self.name, relayed)):
                logger.warning("reading from the log", service=self.name, position=last)
                await self.runner.deliver((), last)
            relayed = await pool.fetchval("SELECT position FROM relay_cursor")

    async def handle(self, records: list[ConsumerRecord], broker: KafkaBroker) -> None:
        # Only the address is taken from a message, and the bytes from the log. So whoever can
        # write to a topic can make a service look at the log, and nothing more.
        positions, up_to = set(), 0
        for record in records:
            if (address := _address(record)) is None:
                cause = f"not an event of this log: {(record.value or b'')[:80]!r}"
                pool, now = self.context.log.pool, self.context.clock()
                await progress.park(pool, self.name, cause, now, origin=origin_of(record))
            elif address[1] in self._kinds:
                positions.add(address[0])
                # A request is decided on all that came before it, whatever has been delivered.
                if self.decider.in_order or is_request(address[1]):
                    up_to = max(up_to, address[0])
        if positions:
            await self.runner.deliver(positions, up_to)
