"""A decider behind a Kafka consumer group."""

import asyncio
from collections import deque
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
    knows_what_it_handled = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.name, self.topics = self.decider.name, topics_of(self.decider.name)
        self._kinds = set(kinds_of(self.name))
        retries = self.settings.handler_attempts, self.settings.retry_seconds
        self.runner = Runner(self.decider, context.log, context.clock, *retries)

    def jobs(self) -> list[Job]:
        return [self.runner.keep_time, self._read_what_never_came]

    async def _read_what_never_came(self) -> None:
        """The broker is not trusted to deliver. This also takes up an event that was parked."""
        self.context.log.listener.start()
        await self.connected.wait()
        await self.runner.catch_up()
        clock, heads = asyncio.get_running_loop().time, deque[tuple[float, int]]()
        while True:
            heads.append((clock(), await progress.move_on(self.context.log.pool, self.name)))
            await asyncio.sleep(self.settings.resend_seconds)
            overdue = 0
            while heads and clock() - heads[0][0] >= self.settings.direct_read_seconds:
                _, overdue = heads.popleft()
            if self.connected.is_set() and (count := await self.runner.catch_up(overdue)):
                logger.warning("reading from the log", service=self.name, events=count)

    async def handle(self, records: list[ConsumerRecord], broker: KafkaBroker) -> None:
        messages = {}
        for record in records:
            if (address := _address(record)) is None:
                cause = f"not an event of this log: {(record.value or b'')[:80]!r}"
                await self._park(cause, origin_of(record))
            elif address[1] in self._kinds:
                messages[address[0]] = record.value or b""
        if messages:
            await self.runner.receive(messages)
