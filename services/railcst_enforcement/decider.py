from collections.abc import Iterable, Sequence
from datetime import datetime

from railcst.deciding import Decider, Decision, Decisions, Files, Ledger
from railcst.events import Event, Fact, Request
from railcst.events.assessments import Published
from railcst.events.cases import CaseChanged, CaseOverdue, CaseRequest

from . import editions, procedure


class Enforcement(Decider):
    name = "enforcement"
    writes = (CaseChanged,)
    in_order = True  # A case's history must show every edition, not just the last.

    def react(self, ledger: Ledger, events: Sequence[Event[Fact]]) -> Iterable[Decision]:
        for event in events:
            if isinstance(event.data, Published):
                for latest in ledger.all(Published, event.data.year):
                    yield from editions.follow_edition(ledger, latest)

    def decide(self, ledger: Ledger, request: Event[Request], files: Files) -> Decisions:
        if isinstance(request.data, CaseRequest):
            return procedure.take_step(ledger, request, request.data)
        return super().decide(ledger, request, files)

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
