from collections.abc import Generator, Iterable, Sequence

from railcst import file_reading
from railcst.deciding import Decider, Decision, Decisions, History, Ledger
from railcst.deciding.history import Accepted
from railcst.deciding.matters import Matter
from railcst.deciding.retractions import Undo, retract
from railcst.events import Event, Fact, Request, Role
from railcst.events.answers import Answered
from railcst.events.erasures import Erase, FileErased
from railcst.events.file_readings import FileReading
from railcst.events.inbound import KeyChanged, PassKeys, RegisterKey, Reply, RevokeKey, SubmitSigned
from railcst.events.notes import FigureNoted, OnFigure
from railcst.events.retractions import Retract
from railcst.events.returns import (
    AccidentsRevised,
    AnswerAccidentRequest,
    ReturnRevised,
    ReviewAccidents,
    Submit,
)

from . import answers, erasure, keys, matters, notes, replies, retraction, submissions

_UNDO: dict[type[Request], Undo] = {
    Submit: retraction.undo,
    AnswerAccidentRequest: retraction.undo,
    OnFigure: notes.undo,
}


class Intake(Decider):
    name = "intake"
    writes = (
        ReturnRevised,
        AccidentsRevised,
        KeyChanged,
        Reply,
        FileErased,
        FigureNoted,
    )

    def read(self, request: Event[Request], history: History) -> FileReading | None:
        return file_reading.read(request, history)

    def recall(
        self, step: Accepted, history: History
    ) -> Generator[Decision, None, FileReading | None]:
        return file_reading.recall(step, history)

    def needs_approval(self, before: Ledger, request: Event[Request], fact: Fact) -> bool:
        return matters.corrects_what_was_published(before, request, fact)

    def matter(
        self,
        before: Ledger,
        request: Event[Request],
        reading: FileReading | None,
        facts: Sequence[Fact],
        history: History,
    ) -> Matter:
        return matters.matter(before, request.data, reading, facts)

    def decide(
        self, ledger: Ledger, request: Event[Request], reading: FileReading | None, history: History
    ) -> Decisions:
        match step := request.data:
            case Submit() if reading:
                if isinstance(step, SubmitSigned):
                    keys.check_signature(ledger, request, step, history)
                return submissions.accept(ledger, request, reading.contents)
            case AnswerAccidentRequest():
                return answers.answer(ledger, request, step)
            case OnFigure():
                return notes.note(ledger, request, step)
            case Retract():
                return retract(ledger, request, history, _UNDO, custodian=Role.AGENCY)
            case ReviewAccidents():
                return retraction.review_accidents(ledger, request, history)
            case Erase():
                return erasure.erase(ledger, request, step, history)
            case RegisterKey():
                return keys.register(ledger, request, step, history)
            case PassKeys():
                return keys.pass_on(ledger, request, step, history)
            case RevokeKey():
                return keys.revoke(ledger, request, step)
        return super().decide(ledger, request, reading, history)

    def follow_up(self, request: Event[Request], answer: Answered) -> Iterable[Decision]:
        if isinstance(request.data, SubmitSigned):
            yield Decision(replies.reply_to(request, request.data, answer), cause=request)
