"""One service as a faststream application, kept alive through outages."""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import structlog
from aiokafka import ConsumerRecord, TopicPartition
from aiokafka.errors import KafkaError
from faststream import AckPolicy, FastStream
from faststream.kafka import KafkaBroker, Topic
from faststream.message import StreamMessage

from railcst.access.quotas import Quotas
from railcst.clock import Clock, system_clock
from railcst.deciding import Deciders
from railcst.eventlog import EventLog
from railcst.runtime import progress
from railcst.runtime.memo import Memo
from railcst.runtime.snapshots import Snapshots
from railcst.settings import Settings

from .kafka import ensure_topics, keep_pinging, new_broker
from .partitions import ISOLATION, PartitionWatch, fetched_with, partition_of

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

    @cached_property
    def memo(self) -> Memo:
        return Memo()

    @cached_property
    def quotas(self) -> Quotas:
        return Quotas(self.settings)


async def _raw(record: ConsumerRecord) -> StreamMessage[Any]:
    # faststream's own parser would raise on a bad header, before we could park the message.
    return StreamMessage(raw_message=record, body=b"")


async def _record(message: StreamMessage[Any]) -> Any:
    return message.raw_message


async def forever(job: Job, name: str, pause: float = 0.2) -> None:
    """Runs a job, and again with backoff whenever it fails."""
    loop, task, failures = asyncio.get_running_loop(), asyncio.current_task(), 0
    while True:
        started = loop.time()
        try:
            # Apart, since before Python 3.13 a failed task group leaves its task cancelling.
            await asyncio.create_task(job())
            return
        except Exception as error:
            if task and task.cancelling():  # An error in the clean-up has hidden that.
                raise asyncio.CancelledError from error
            failures = 0 if loop.time() - started > 10 else min(failures + 1, 4)
            logger.warning("starting again", service=name, error=repr(error))
        await asyncio.sleep(pause * 2**failures)


class Service:
    """Give it `topics` and `handle` to consume; override `work` or `jobs` to do more."""

    name: str
    topics: Sequence[str] = ()
    needs_broker = True
    produces = True
    knows_what_it_handled = False
    """A repeated record then costs nothing, so records are acknowledged only now and then."""

    def __init__(self, context: Context) -> None:
        self.context, self.settings = context, context.settings
        self.connected = asyncio.Event()
        self.partitions = PartitionWatch(self.settings, self._park)
        self._handled: dict[TopicPartition, int] = {}
        self.fault = ""
        """What only an operator can mend. It makes the service unready."""

    async def _park(self, cause: str, origin: str) -> None:
        logger.error("parked", service=self.name, origin=origin, error=cause)
        pool, now = self.context.log.pool, self.context.clock()
        await progress.park(pool, self.name, cause, now, origin=origin)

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
        broker = new_broker(self.settings, self.name, produces=self.produces)
        watch = self._subscribe(broker) if self.topics else None
        app = FastStream(broker, logger=logging.getLogger(__name__))
        try:
            await app.start()
            self.connected.set()
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self.work(broker))
                tasks.create_task(keep_pinging(broker))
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
            *(Topic(self.settings.topic(name), declare=False) for name in self.topics),
            group_id=self.settings.topic(self.name),
            # Every other policy either skips a failed message or retries it without a pause.
            ack_policy=AckPolicy.MANUAL,
            auto_offset_reset="earliest",
            isolation_level=ISOLATION,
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
            consumer = subscriber.consumer
            assert consumer
            records = await fetched_with(consumer, first)
            self.partitions.in_hand = len(records)
            try:
                await forever(lambda: self.handle(records, broker), self.name)
            finally:
                self.partitions.in_hand = 0
            self._handled.update((partition_of(each), each.offset + 1) for each in records)
            if not self.knows_what_it_handled:
                await self._acknowledge(consumer)

        self._handled.clear()
        return lambda: self._watch(subscriber.consumer)

    async def _acknowledge(self, consumer: Any) -> None:
        offsets = {p: offset for p, offset in self._handled.items() if p in consumer.assignment()}
        self._handled.clear()
        # Refused after a rebalance: the next owner gets them again and finds them handled.
        if offsets:
            with suppress(KafkaError):
                await consumer.commit(offsets)

    async def _watch(self, consumer: Any) -> None:
        """Raises when the broker is gone, or has lost what we have read."""
        while True:
            await asyncio.sleep(self.settings.resend_seconds)
            async with asyncio.timeout(self.settings.kafka_session_seconds + 5):
                if not consumer.assignment():
                    await ensure_topics(self.settings, self.topics)
                await self.partitions.check(consumer)
                await self._acknowledge(consumer)
