from collections.abc import Iterable, Sequence

from railcst.deciding import Decider, Decision, Decisions, History, Ledger
from railcst.deciding.matters import Matter
from railcst.deciding.retractions import Undo, retract
from railcst.draft_inputs import draft_inputs
from railcst.events import Event, Fact, Request
from railcst.events.assessments import (
    AccidentRequestChanged,
    CloseAccidentRequest,
    DraftAssessed,
    DraftRemoved,
    Publish,
    Published,
)
from railcst.events.commentary import CommentaryChanged, WriteCommentary
from railcst.events.consultations import CommentOnDraft, Consult, ConsultationChanged
from railcst.events.file_readings import FileReading
from railcst.events.reminders import Remind, Reminded
from railcst.events.retractions import Retract
from railcst.projections import rules_of

from . import (
    accident_requests,
    closures,
    commentary,
    consultation,
    drafts,
    publication,
    reminders,
    retraction,
)

_UNDO: dict[type[Request], Undo] = {
    Publish: retraction.undo,
    CloseAccidentRequest: closures.reopen,
    Consult: retraction.undo_consultation,
    CommentOnDraft: retraction.undo_consultation,
    WriteCommentary: commentary.undo,
    Remind: reminders.undo,
}


class Assessment(Decider):
    name = "assessment"
    writes = (
        DraftAssessed,
        AccidentRequestChanged,
        Published,
        ConsultationChanged,
        Reminded,
        CommentaryChanged,
    )

    def react(self, ledger: Ledger, events: Sequence[Event[Fact]]) -> Iterable[Decision]:
        return drafts.refresh(ledger, events)

    def needs_approval(self, before: Ledger, request: Event[Request], fact: Fact) -> bool:
        return isinstance(fact, Published) and rules_of(before).approve_publication

    def matter(
        self,
        before: Ledger,
        request: Event[Request],
        reading: FileReading | None,
        facts: Sequence[Fact],
        history: History,
    ) -> Matter:
        years = {each.year for each in facts if isinstance(each, Published)}
        parts = [each.stream(*each.path) for each in facts if isinstance(each, CommentaryChanged)]
        if isinstance(request.data, Publish):
            years.add(request.data.year)
            # So a changed text ends its wait: nobody approves words that its author did not see.
            parts.append(CommentaryChanged.stream(request.data.year))
        return Matter.of([*parts, *map(Published.stream, years)])

    def decide(
        self, ledger: Ledger, request: Event[Request], reading: FileReading | None, history: History
    ) -> Decisions:
        match step := request.data:
            case Publish():
                return publication.publish(ledger, request, step)
            case CloseAccidentRequest():
                return closures.close(ledger, step)
            case Consult():
                return consultation.consult(ledger, request, step)
            case CommentOnDraft():
                return consultation.comment(ledger, request, step, history)
            case WriteCommentary():
                return commentary.write(ledger, step)
            case Remind():
                return reminders.remind(ledger, request, step)
            case Retract():
                return retract(ledger, request, history, _UNDO)
        return super().decide(ledger, request, reading, history)

    def derive(self, ledger: Ledger, kind: type[Fact], *path: object) -> Fact | None:
        if issubclass(kind, Published | ConsultationChanged | Reminded | CommentaryChanged):
            return None
        year, state = int(str(path[0])), str(path[1])
        if kind is DraftAssessed:
            return drafts.draft_from(ledger, draft_inputs(ledger, state, year), state, year)
        if kind is DraftRemoved:  # Inputs cannot show an absence. A publication's replay does.
            return drafts.removed(state, year)
        draft = ledger.last(DraftAssessed, year, state)
        return accident_requests.accident_request(ledger, draft.data) if draft else None
