from railcst.messaging import DecidingService

from .decider import Intake


class IntakeService(DecidingService):
    decider = Intake()
