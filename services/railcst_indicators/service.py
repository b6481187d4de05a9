from railcst.messaging import DecidingService

from .decider import Indicators


class IndicatorsService(DecidingService):
    decider = Indicators()
