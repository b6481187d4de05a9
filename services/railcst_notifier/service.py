from railcst.messaging import DecidingService
from railcst.messaging.service import Job

from .decider import Notifier
from .mail.sender import keep_sending
from .mail.writer import MailWriter
from .webhook_sender import WebhookSender


class NotifierService(DecidingService):
    decider = Notifier()

    def jobs(self) -> list[Job]:
        return [
            *super().jobs(),
            WebhookSender(self.context).run,
            MailWriter(self.context).run,
            lambda: keep_sending(self.context),
        ]
