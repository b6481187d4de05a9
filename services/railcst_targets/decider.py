from railcst.approving import gated
from railcst.deciding import Decider, Decisions, Files, History, Ledger
from railcst.events import Event, Request, Role
from railcst.events.approvals import WaitEnded
from railcst.events.retractions import Retract
from railcst.events.targets import RulesSet, TargetsRecord
from railcst.projections import rules_of

from . import retraction, steps


class Targets(Decider):
    name = "targets"
    writes = (TargetsRecord, RulesSet, WaitEnded)

    def decide(
        self, ledger: Ledger, request: Event[Request], files: Files, history: History
    ) -> Decisions:
        def decide() -> Decisions:
            if isinstance(request.data, Retract):
                return retraction.retract(ledger, request, history)
            return steps.decide(ledger, request, files)

        # All that the Commission does here changes the adopted targets.
        is_commission = request.actor is not None and request.actor.role is Role.COMMISSION
        is_gated = is_commission and rules_of(ledger).approve_adoption
        return gated(ledger, request, history, decide, lambda _: is_gated)
