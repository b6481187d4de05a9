from collections.abc import Iterable, Sequence

from railcst.deciding import Decider, Decision, Decisions, Files, Ledger
from railcst.events import Event, Fact, Request
from railcst.events.assessments import (
    AccidentRequestChanged,
    CloseAccidentRequest,
    DraftAssessed,
    Publish,
    Published,
)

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

    def derive(self, ledger: Ledger, kind: type[Fact], *path: object) -> Fact | None:
        if kind is Published:
            return None
        year, state = int(str(path[0])), str(path[1])
        if kind is DraftAssessed:
            return drafts.draft_of(Ledger(drafts.draft_inputs(ledger, state, year)), state, year)
        draft = ledger.data(DraftAssessed, year, state)
        held = ledger.data(AccidentRequestChanged, year, state)
        return drafts.accident_request(draft, held) if draft else None
