from railcst.messaging import DecidingService
from railcst.messaging.service import Job

from .courier import Courier
from .decider import Notifier


class NotifierService(DecidingService):
    decider = Notifier()

    def jobs(self) -> list[Job]:
        return [*super().jobs(), Courier(self.context).run]
