from railcst.deciding import Decider, Decisions, Files, History, Ledger
from railcst.events import Event, Request
from railcst.events.retractions import Retract
from railcst.events.targets import RulesSet, TargetsRecord

from . import retraction, steps


class Targets(Decider):
    name = "targets"
    writes = (TargetsRecord, RulesSet)

    def decide(
        self, ledger: Ledger, request: Event[Request], files: Files, history: History
    ) -> Decisions:
        if isinstance(request.data, Retract):
            return retraction.retract(ledger, request, history)
        return steps.decide(ledger, request, files)
