from collections.abc import Iterable

from railcst.deciding import Decider, Decision, Decisions, Files, History, Ledger
from railcst.events import Event, Request
from railcst.events.answers import Answered
from railcst.events.erasures import Erase, FileErased, ReadingKept
from railcst.events.inbound import KeyChanged, RegisterKey, Reply, RevokeKey, SubmitSigned
from railcst.events.retractions import Retract
from railcst.events.returns import (
    AccidentsRevised,
    AnswerAccidentRequest,
    ReturnRevised,
    ReviewAccidents,
    Submit,
)

from . import answers, erasure, keys, replies, retraction, submissions


class Intake(Decider):
    name = "intake"
    writes = (ReturnRevised, AccidentsRevised, KeyChanged, Reply, FileErased, ReadingKept)

    def decide(
        self, ledger: Ledger, request: Event[Request], files: Files, history: History
    ) -> Decisions:
        match step := request.data:
            case Submit():
                if isinstance(step, SubmitSigned):
                    keys.check_signature(ledger, step, files)
                return submissions.accept(ledger, request, files)
            case AnswerAccidentRequest():
                return answers.answer(ledger, request, step)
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
