from railcst.messaging import DecidingService

from .decider import Enforcement


class EnforcementService(DecidingService):
    decider = Enforcement()
