from railcst.messaging import DecidingService
from railcst.messaging.service import Job

from .decider import Notifier
from .webhook_sender import WebhookSender


class NotifierService(DecidingService):
    decider = Notifier()

    def jobs(self) -> list[Job]:
        return [*super().jobs(), WebhookSender(self.context).run]
