from collections.abc import Callable, Iterable
from functools import partial

from railcst.approving import gated
from railcst.deciding import Decider, Decision, Decisions, Files, History, Ledger
from railcst.events import Event, Fact, Request
from railcst.events.answers import Answered
from railcst.events.approvals import WaitEnded
from railcst.events.assessments import Published
from railcst.events.erasures import Erase, FileErased, ReadingKept
from railcst.events.inbound import KeyChanged, RegisterKey, Reply, RevokeKey, SubmitSigned
from railcst.events.notes import FigureNoted, OnFigure
from railcst.events.retractions import Retract
from railcst.events.returns import (
    AccidentsRevised,
    AnswerAccidentRequest,
    ReturnRevised,
    ReviewAccidents,
    Submit,
)
from railcst.method import window
from railcst.projections import rules_of

from . import answers, erasure, keys, notes, replies, retraction, submissions


def _corrects_what_was_published(ledger: Ledger, request: Event[Request]) -> Callable[[Fact], bool]:
    is_gated = request.actor and request.actor.state and rules_of(ledger).approve_corrections
    editions = ledger.all(Published) if is_gated else []
    return lambda fact: (
        isinstance(fact, ReturnRevised)
        and any(
            fact.year in window(each.data.year) and fact.state in each.data.drafts
            for each in editions
        )
    )


class Intake(Decider):
    name = "intake"
    writes = (
        ReturnRevised,
        AccidentsRevised,
        KeyChanged,
        Reply,
        FileErased,
        ReadingKept,
        WaitEnded,
        FigureNoted,
    )

    def decide(
        self, ledger: Ledger, request: Event[Request], files: Files, history: History
    ) -> Decisions:
        decide = partial(self._decide, ledger, request, files, history)
        return gated(
            ledger, request, history, decide, _corrects_what_was_published(ledger, request)
        )

    def _decide(
        self, ledger: Ledger, request: Event[Request], files: Files, history: History
    ) -> Decisions:
        match step := request.data:
            case Submit():
                if isinstance(step, SubmitSigned):
                    keys.check_signature(ledger, step, files)
                return submissions.accept(ledger, request, files)
            case AnswerAccidentRequest():
                return answers.answer(ledger, request, step)
            case OnFigure():
                return notes.note(ledger, request, step)
            case Retract() if notes.is_on_a_note(step, history):
                return notes.retract(ledger, request, history)
            case Retract():
                return retraction.retract(ledger, request, history)
            case ReviewAccidents():
                return retraction.review_accidents(ledger, request, history)
            case Erase():
                return erasure.erase(ledger, request, step, history)
            case RegisterKey():
                return keys.register(ledger, request, step)
            case RevokeKey():
                return keys.revoke(ledger, request, step)
        return super().decide(ledger, request, files, history)

    def follow_up(self, request: Event[Request], answer: Answered) -> Iterable[Decision]:
        if isinstance(request.data, SubmitSigned):
            yield Decision(replies.reply_to(request, request.data, answer), cause=request)
