from collections.abc import Iterable, Sequence

from railcst.events import Event, Fact
from railcst.events.assessments import Published
from railcst.events.cases import CaseChanged
from railcst.ledger import Decider, Decision, Ledger

from . import editions


class Enforcement(Decider):
    name = "enforcement"
    writes = (CaseChanged,)
    in_order = True  # A case's history must show every edition, not just the last.

    def react(self, ledger: Ledger, events: Sequence[Event[Fact]]) -> Iterable[Decision]:
        for event in events:
            if isinstance(event.data, Published):
                (latest,) = ledger.all(Published, event.data.year)
                yield from editions.follow_edition(ledger, latest)
