from collections.abc import Sequence

from aiokafka import ConsumerRecord
from aiokafka.errors import KafkaError
from faststream.kafka import KafkaBroker

from railcst.eventlog.database import DOWN
from railcst.events.inbound import INBOUND, Reply
from railcst.messaging import Context, Service
from railcst.messaging.decider_service import origin_of
from railcst.messaging.service import Job
from railcst.messaging.web import listen, serve, url_of


class PortalService(Service):
    name = "portal"
    topics = (INBOUND,)
    needs_broker = False

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._listener = listen(self.settings.host, self.settings.port)
        self.url = url_of(self._listener)

    def needed_topics(self) -> Sequence[str]:
        return INBOUND, Reply.topic

    async def handle(self, records: list[ConsumerRecord], broker: KafkaBroker) -> None:
        from .taking.inbound import receive

        for record in records:
            try:
                await receive(self.context, record, broker)
            except (*DOWN, KafkaError):
                raise
            except Exception as error:  # It would fail again, and hold up those behind it.
                await self._park(f"the message cannot be handled: {error!r}", origin_of(record))

    def jobs(self) -> list[Job]:
        from .app import create_app
        from .taking.retention import keep_erasing

        return [
            lambda: serve(create_app(self.context), self._listener),
            lambda: keep_erasing(self.context),
        ]

    async def run(self) -> None:
        with self._listener:
            await super().run()
