from collections.abc import Iterable, Sequence
from datetime import datetime

from railcst.deciding import Decider, Decision, Decisions, History, Ledger
from railcst.deciding.retractions import retract
from railcst.events import Event, Fact, Request
from railcst.events.assessments import Published
from railcst.events.cases import CaseChanged, CaseOverdue, CaseRequest
from railcst.events.file_readings import FileReading
from railcst.events.retractions import Retract

from . import editions, procedure, retraction


class Enforcement(Decider):
    name = "enforcement"
    writes = (CaseChanged,)
    in_order = True  # A case's history must show every edition, not just the last.

    def react(self, ledger: Ledger, events: Sequence[Event[Fact]]) -> Iterable[Decision]:
        for event in events:
            if isinstance(event.data, Published):
                latest = ledger.last(Published, event.data.year)
                yield from editions.follow_edition(ledger, latest) if latest else ()

    def decide(
        self, ledger: Ledger, request: Event[Request], reading: FileReading | None, history: History
    ) -> Decisions:
        if isinstance(request.data, Retract):
            return retract(ledger, request, history, {CaseRequest: retraction.undo})
        if isinstance(request.data, CaseRequest):
            return procedure.take_step(ledger, request, request.data)
        return super().decide(ledger, request, reading, history)

    def tick(self, ledger: Ledger, now: datetime) -> Iterable[Decision]:
        return procedure.overdue(ledger, now.date())

    def recompute(
        self, inputs: Ledger, event: Event[Fact], cause: Event[Fact] | None
    ) -> Fact | None:
        if isinstance(event.data, CaseOverdue):
            due = self.tick(inputs, event.time)
        else:
            due = self.react(inputs, [cause] if cause else [])
        return next((each.fact for each in due if each.fact.path == event.data.path), None)
