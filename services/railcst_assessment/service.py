from railcst.messaging import DecidingService

from .decider import Assessment


class AssessmentService(DecidingService):
    decider = Assessment()
