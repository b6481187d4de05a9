from collections.abc import Iterable

from railcst.events import Event, Request
from railcst.events.answers import Answered
from railcst.events.inbound import KeyChanged, RegisterKey, Reply, RevokeKey, SubmitSigned
from railcst.events.returns import AccidentsRevised, AnswerAccidentRequest, ReturnRevised, Submit
from railcst.ledger import Decider, Decision, Decisions, Files, Ledger, submissions

from . import answers, keys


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
        if isinstance(request.data, SubmitSigned) and request.actor:
            reply = Reply(
                message_id=request.data.message_id,
                state=request.actor.state,
                request=request.id,
                status="refused" if answer.refusal else "accepted",
                detail=answer.detail,
                problems=answer.problems,
                doubts=len(answer.doubts),
            )
            yield Decision(reply, cause=request)
