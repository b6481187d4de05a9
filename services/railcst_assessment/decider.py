from collections.abc import Iterable, Sequence

from railcst.events import Event, Fact, Request
from railcst.events.assessments import AccidentRequestChanged, DraftAssessed, Publish, Published
from railcst.ledger import Decider, Decision, Decisions, Files, Ledger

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
        return super().decide(ledger, request, files)
