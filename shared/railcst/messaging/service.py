"""One service as a faststream application, kept alive through outages."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import structlog
from aiokafka import ConsumerRecord, TopicPartition
from aiokafka.errors import KafkaError
from faststream import AckPolicy, FastStream
from faststream.kafka import KafkaBroker
from faststream.message import StreamMessage

from railcst.clock import Clock, system_clock
from railcst.deciding import Deciders
from railcst.eventlog import EventLog
from railcst.runtime.snapshots import Snapshots
from railcst.settings import Settings

from .kafka import ensure_topics, new_broker

logger = structlog.get_logger()
Job = Callable[[], Coroutine[Any, Any, None]]


@dataclass(frozen=True)
class Context:
    """What a service is given."""

    settings: Settings
    log: EventLog
    deciders: Deciders
    """Every service's, for rehearsals."""
    clock: Clock = system_clock

    @cached_property
    def snapshots(self) -> Snapshots:
        return Snapshots(self.log)


async def _raw(record: ConsumerRecord) -> StreamMessage[Any]:
    # faststream's own parser would raise on a bad header, before we could park the message.
    return StreamMessage(raw_message=record, body=b"")


async def _record(message: StreamMessage[Any]) -> Any:
    return message.raw_message


async def forever(job: Job, name: str, pause: float = 0.2) -> None:
    """Runs a job, and again with backoff whenever it fails."""
    loop, failures = asyncio.get_running_loop(), 0
    while True:
        started = loop.time()
        try:
            await job()
            return
        except Exception as error:
            failures = 0 if loop.time() - started > 10 else min(failures + 1, 4)
            logger.warning("starting again", service=name, error=repr(error))
        await asyncio.sleep(pause * 2**failures)


class Service:
    """Give it `topics` and `handle` to consume; override `work` or `jobs` to do more."""

    name: str
    topics: Sequence[str] = ()
    needs_broker = True

    def __init__(self, context: Context) -> None:
        self.context, self.settings = context, context.settings
        self.connected = asyncio.Event()

    async def handle(self, records: list[ConsumerRecord], broker: KafkaBroker) -> None:
        """Returning acknowledges the records. After an exception they are handed in again."""
        raise NotImplementedError

    async def work(self, broker: KafkaBroker) -> None:
        """Runs while the broker is connected. An exception leads to a fresh connection."""
        await asyncio.Event().wait()

    def jobs(self) -> list[Job]:
        """What runs beside the broker's connection, with or without it."""
        return []

    def needed_topics(self) -> Sequence[str]:
        return self.topics

    async def run(self) -> None:
        """Until cancelled."""
        async with asyncio.TaskGroup() as tasks:
            for job in (self._session, *self.jobs()):
                tasks.create_task(forever(job, self.name))

    async def _session(self) -> None:
        await ensure_topics(self.settings, self.needed_topics())
        broker = new_broker(self.settings, self.name)
        watch = self._subscribe(broker) if self.topics else None
        app = FastStream(broker, logger=logging.getLogger(__name__))
        try:
            await app.start()
            self.connected.set()
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self.work(broker))
                if watch:
                    tasks.create_task(watch())
        finally:
            self.connected.clear()
            # With the broker gone, a polite goodbye never ends.
            stopping = asyncio.create_task(app.stop())
            await asyncio.wait([stopping], timeout=4)
            stopping.cancel()

    def _subscribe(self, broker: KafkaBroker) -> Callable[[], Coroutine[Any, Any, None]]:
        session_ms = int(self.settings.kafka_session_seconds * 1000)
        subscriber = broker.subscriber(
            *map(self.settings.topic, self.topics),
            group_id=self.settings.topic(self.name),
            # Every other policy either skips a failed message or retries it without a pause.
            ack_policy=AckPolicy.MANUAL,
            auto_offset_reset="earliest",
            session_timeout_ms=session_ms,
            rebalance_timeout_ms=session_ms,
            heartbeat_interval_ms=min(session_ms // 4, 3000),
            fetch_max_wait_ms=self.settings.kafka_fetch_wait_ms,
            parser=_raw,
            decoder=_record,
            no_reply=True,
        )

        @subscriber
        async def consume(first: ConsumerRecord) -> None:
            consumer, records = subscriber.consumer, [first]
            assert consumer
            # faststream's batch mode sleeps after an empty poll, so the batch is gathered here.
            with suppress(KafkaError):
                for more in (await consumer.getmany(timeout_ms=0, max_records=2000)).values():
                    records += more
            await forever(lambda: self.handle(records, broker), self.name)
            offsets = {TopicPartition(r.topic, r.partition): r.offset + 1 for r in records}
            # Refused after a rebalance: the next owner gets them again and finds them handled.
            with suppress(KafkaError):
                await consumer.commit(offsets)

        return lambda: self._watch(subscriber.consumer)

    async def _watch(self, consumer: Any) -> None:
        """Raises when the broker is gone, or has lost what we have read."""
        while True:
            await asyncio.sleep(self.settings.resend_seconds)
            async with asyncio.timeout(self.settings.kafka_session_seconds + 5):
                await self._check_offsets(consumer)

    async def _check_offsets(self, consumer: Any) -> None:
        if not (assigned := list(consumer.assignment())):
            await ensure_topics(self.settings, self.topics)
            return
        positions: list[Awaitable[int]] = [consumer.position(each) for each in assigned]
        read = await asyncio.gather(*positions, return_exceptions=True)
        ends = await consumer.end_offsets(assigned)
        for partition, position in zip(assigned, read, strict=True):
            # Not "less than read": Tansu counts a last batch as one message.
            if isinstance(position, int) and position and not ends[partition]:
                raise ConnectionError(f"the broker lost messages of {partition.topic}")
