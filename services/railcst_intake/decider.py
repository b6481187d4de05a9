from collections.abc import Iterable

from railcst.deciding import Decider, Decision, Decisions, Files, Ledger
from railcst.events import Event, Request
from railcst.events.answers import Answered
from railcst.events.inbound import KeyChanged, RegisterKey, Reply, RevokeKey, SubmitSigned
from railcst.events.returns import AccidentsRevised, AnswerAccidentRequest, ReturnRevised, Submit

from . import answers, keys, replies, submissions


class Intake(Decider):
    name = "intake"
    writes = (ReturnRevised, AccidentsRevised, KeyChanged, Reply)

    def decide(self, ledger: Ledger, request: Event[Request], files: Files) -> Decisions:
        match step := request.data:
            case Submit():
                if isinstance(step, SubmitSigned):
                    keys.check_signature(ledger, step, files)
                return submissions.accept(ledger, request, step, files)
            case AnswerAccidentRequest():
                return answers.answer(ledger, request, step)
            case RegisterKey():
                return keys.register(ledger, request, step)
            case RevokeKey():
                return keys.revoke(ledger, request, step)
        return super().decide(ledger, request, files)

    def follow_up(self, request: Event[Request], answer: Answered) -> Iterable[Decision]:
        if isinstance(request.data, SubmitSigned):
            yield Decision(replies.reply_to(request, request.data, answer), cause=request)
