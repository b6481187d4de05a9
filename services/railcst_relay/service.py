import asyncio
from collections.abc import Sequence

from faststream.kafka import KafkaBroker

from railcst.events import KINDS, Event, Fact
from railcst.events.notices import PRIVATE_STREAMS
from railcst.events.subscriptions import all_topics
from railcst.messaging import Context, Service
from railcst.messaging.service import Job

from .cursor import Cursor
from .signing import keep_signing

_SAVE_SECONDS = 1
LARGEST_BODY = 900_000
"""Under Kafka's default message limit. A larger event travels as its address alone."""


class RelayService(Service):
    name = "relay"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._log = context.log

    def needed_topics(self) -> Sequence[str]:
        return all_topics()

    def jobs(self) -> list[Job]:
        return [lambda: keep_signing(self.context, self._note_fork)]

    def _note_fork(self, refusal: str) -> None:
        self.fault = refusal

    async def work(self, broker: KafkaBroker) -> None:
        clock, listener = asyncio.get_running_loop().time, self._log.listener
        async with Cursor.held(self._log) as cursor:
            next_save = clock()
            while True:
                mark = listener.mark()
                if clock() >= next_save:
                    await cursor.save()
                    next_save = clock() + _SAVE_SECONDS
                if events := await cursor.unsent():
                    await self._send(broker, events)
                    cursor.move_past(events[-1])
                else:
                    await listener.wait(mark, next_save - clock())

    async def _send(self, broker: KafkaBroker, events: Sequence[Event[Fact]]) -> None:
        """Returns once the broker has taken them all."""
        async with asyncio.timeout(10):
            sent = [
                await broker.publish(
                    event.body if len(event.body) <= LARGEST_BODY else b"",
                    self.settings.topic(KINDS[event.type].topic),
                    key=event.key.encode(),
                    headers={
                        "content-type": "application/cloudevents+json",
                        "railcst-id": event.id,
                        "railcst-position": str(event.position),
                        "railcst-type": event.type,
                    },
                    correlation_id=event.id,
                    no_confirm=True,
                )
                for event in events
                if not event.stream.startswith(PRIVATE_STREAMS)
            ]
            await asyncio.gather(*sent)
