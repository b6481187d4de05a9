from railcst.messaging import DecidingService

from .decider import Targets


class TargetsService(DecidingService):
    decider = Targets()
