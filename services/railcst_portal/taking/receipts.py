"""What became of a request, or would become of it."""

import asyncio
from datetime import datetime
from typing import Any, Literal, cast

import structlog
from pydantic import BaseModel, Field

from railcst.eventlog import UNAVAILABLE
from railcst.eventlog.log import fetch_files
from railcst.eventlog.reading import END
from railcst.eventlog.tail import Tail
from railcst.events import Actor, Event, Fact, Request
from railcst.events.answers import Answered, Change, Refusal
from railcst.events.approvals import WaitEnded
from railcst.events.erasures import FileErased
from railcst.file_reading import lacks_quotes, with_quotes
from railcst.formats import Remark
from railcst.messaging import Context
from railcst.method import Doubt
from railcst.text import say
from railcst.text.models import WordedModel, Words

from ..base.problems import ProblemError
from ..base.rehearsals import RequestRecord
from ..base.view import View
from ..queries.fates import as_taken
from ..queries.step_index import Erasure, Retraction, retraction_of, taken_step
from .effects import Effects, rehearse

logger = structlog.get_logger()
_STATUS = {
    Refusal.INVALID: 422,
    Refusal.FORBIDDEN: 403,
    Refusal.NOT_FOUND: 404,
    Refusal.OUT_OF_ORDER: 409,
}


class WaitOutcome(BaseModel):
    by: str
    time: datetime
    reason: str = ""
    request: str
    """The other of the two: the request that ended the wait, or the one that waited."""


class Receipt(WordedModel):
    text_field = "detail"

    id: str
    type: str
    position: int
    time: datetime
    actor: Actor | None
    request: dict[str, Any]
    status: Literal[
        "pending",
        "accepted",
        "refused",
        "waiting",
        "approved",
        "sent_back",
        "withdrawn",
        "overtaken",
    ] = "pending"
    """The last five are of a step that needed approval."""
    refusal: Refusal | None = None
    detail: Words = Field(default_factory=lambda: say("portal.not_answered_yet"))
    changes: tuple[Change, ...] = ()
    problems: tuple[Remark, ...] = ()
    notes: tuple[Remark, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    effects: Effects | None = None
    """What the step changed. Null until it is answered."""
    retracted: Retraction | None = None
    """Set once the step has been taken back."""
    approval: WaitOutcome | None = None
    """How its wait for approval ended; or, for the step that then followed, who approved it."""
    erased: tuple[Erasure, ...] = ()
    """Its files whose content has been destroyed."""
    via: str | None = None
    """The token, session or key that it came by, or `operator`."""
    dry_run: bool = False
    """Nothing was stored, so it has no id and no position."""

    @classmethod
    def of(cls, request: Event[Request], answer: Answered | None = None) -> "Receipt":
        receipt = cls(
            id=request.id,
            type=request.type,
            position=request.position,
            time=request.time,
            actor=request.actor,
            via=request.actor.via if request.actor else None,
            request=request.data.model_dump(mode="json"),
        )
        if approval := request.approval:
            receipt.approval = WaitOutcome(
                by=str(approval.by), time=request.time, request=approval.request
            )
        if answer is None:
            return receipt
        said = {name: value for name, value in answer if name != "request"}
        said["status"] = answer.status
        if answer.status == "waiting":
            said["refusal"] = None
        return receipt.model_copy(update=said)

    def raise_if_refused(self) -> None:
        if self.refusal:
            where = None if self.dry_run else f"/api/v1/requests/{self.id}"
            raise ProblemError(
                _STATUS[self.refusal], self.detail, instance=where, problems=self.problems
            )


async def _with_effects(
    view: View, tail: Tail, request: Event[Request], answer: Answered
) -> tuple[Answered, Effects | None]:
    """A step that waits also gets the notes and doubts of its dry run."""
    if not answer.changes and answer.status != "waiting":
        return answer, Effects().sealed(request.data)
    try:
        step = await RequestRecord.load(tail, request)
        found = await rehearse(view.context, step, view.actor.state, tail)
        return found.answer, found.effects
    except UNAVAILABLE:
        raise
    except Exception:
        # A decider that fails here fails in its service too. The step stands all the same.
        logger.exception("effects cannot be worked out", service="portal", request=request.id)
        return answer, None


def _end_of_wait(ended: Event[WaitEnded]) -> dict[str, object]:
    data = ended.data
    detail = say(f"portal.wait_{data.status}", by=data.by)
    if data.reason:
        detail = say("portal.wait_ended_because", outcome=detail, reason=data.reason)
    outcome = WaitOutcome(by=data.by, time=ended.time, reason=data.reason, request=str(ended.cause))
    return {"status": data.status, "detail": detail, "approval": outcome}


async def erased_before(
    context: Context, request: Event[Request], tail: Tail
) -> tuple[Remark, ...]:
    """A note on each file that the step stores again."""
    files = request.data.stored
    if not files:
        return ()
    before = await context.snapshots.shared_at(request.position - 1, tail)
    cause = say("portal.file_erased_before")
    return tuple(
        Remark(each.name, "", cause) for each in files if before.last(FileErased, each.sha256)
    )


async def _answer(view: View, request: Event[Request], wait: float) -> tuple[Answered | None, Tail]:
    """With the log's tail at that moment. All who wait share one query for it."""
    until, tails = view.until if view.is_past else END, []

    async def answered() -> Fact | None:
        tails.append(await view.log.tail())
        last = await tails[-1].answer_to(request)
        return last.data if last and last.position <= until else None

    if wait and view.log.recent.end == request.position:  # Nothing has followed it yet.
        await view.log.listener.wait(view.log.listener.mark(Answered.kind), min(wait, 1))
    answer = await view.log.listener.poll(answered, wait, Answered.kind)
    return cast(Answered | None, answer), tails[-1]


async def receipt_of(
    view: View, request: Event[Request], wait: float = 0, *, effects: bool = True
) -> Receipt:
    log, until = view.log, view.until if view.is_past else END
    answer, tail = await _answer(view, request, wait)
    step, found = await taken_step(log, request, tail), None
    if answer and effects:
        answer, found = await _with_effects(view, tail, request, answer)
    if answer and not step.erased and lacks_quotes(request, answer):
        files = await fetch_files(log.pool, (each.sha256 for each in request.data.stored))
        answer = await asyncio.to_thread(with_quotes, request, answer, files)
    receipt = Receipt.of(request, answer)
    receipt.retracted = step.at(view.until).retraction
    if receipt.status == "waiting":
        for ended in await log.history(WaitEnded, request.id, until=until):
            receipt = receipt.model_copy(update=_end_of_wait(ended))
        receipt.retracted = await retraction_of(view, await as_taken(view, request))
    receipt.erased = step.erased
    receipt.notes += await erased_before(view.context, request, tail)
    receipt.effects = found
    return receipt
