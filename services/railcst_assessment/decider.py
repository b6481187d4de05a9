from collections.abc import Iterable, Sequence

from railcst.events import Event, Fact, Request
from railcst.events.assessments import (
    AccidentRequestChanged,
    CloseAccidentRequest,
    DraftAssessed,
    Publish,
    Published,
)
from railcst.ledger import Decider, Decision, Decisions, Files, Ledger
from railcst.ledger.views import draft_of

from . import drafts, publication


class Assessment(Decider):
    name = "assessment"
    writes = (DraftAssessed, AccidentRequestChanged, Published)

    def react(self, ledger: Ledger, events: Sequence[Event[Fact]]) -> Iterable[Decision]:
        return drafts.refresh(ledger, events)

    def decide(self, ledger: Ledger, request: Event[Request], files: Files) -> Decisions:
        match step := request.data:
            case Publish():
                return publication.publish(ledger, request, step)
            case CloseAccidentRequest():
                return drafts.close_request(ledger, step)
        return super().decide(ledger, request, files)

    def recompute(
        self, inputs: Ledger, event: Event[Fact], cause: Event[Fact] | None
    ) -> Fact | None:
        match fact := event.data:
            case DraftAssessed():
                return draft_of(inputs, fact.state, fact.year)
            case AccidentRequestChanged() if draft := inputs.data(DraftAssessed, *fact.path):
                held = inputs.data(AccidentRequestChanged, *fact.path)
                return drafts.accident_request(draft, held)
        return None
