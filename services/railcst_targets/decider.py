from railcst import file_reading
from railcst.deciding import Decider, Decisions, History, Ledger
from railcst.deciding.approvals import gated
from railcst.deciding.retractions import retract
from railcst.events import Event, Request, Role
from railcst.events.approvals import WaitEnded
from railcst.events.file_readings import FileReading
from railcst.events.retractions import Retract
from railcst.events.targets import RulesSet, TargetsRecord
from railcst.projections import rules_of

from . import binding, retraction


class Targets(Decider):
    name = "targets"
    writes = (TargetsRecord, RulesSet, WaitEnded)

    def read(self, request: Event[Request], history: History) -> FileReading | None:
        return file_reading.read(request, history)

    def decide(
        self, ledger: Ledger, request: Event[Request], reading: FileReading | None, history: History
    ) -> Decisions:
        def decide() -> Decisions:
            if isinstance(request.data, Retract):
                return retract(ledger, request, history, retraction.UNDO)
            return binding.decide(ledger, request, reading, history)

        # All that the Commission does here changes the adopted targets.
        is_commission = request.actor is not None and request.actor.role is Role.COMMISSION
        is_gated = is_commission and rules_of(ledger).approve_adoption
        return gated(ledger, request, history, decide, lambda _: is_gated)
