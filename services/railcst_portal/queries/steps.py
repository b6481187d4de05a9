"""The steps that have been taken, so that a receipt can be found again."""

from datetime import datetime
from typing import cast

from pydantic import BaseModel

from railcst.eventlog.log import decode_rows
from railcst.events import Event, Request
from railcst.events.answers import Answered
from railcst.events.approvals import WaitEnded
from railcst.retracting import step_name

from ..retractions import retraction_of
from ..view import INSIDERS, View


class StepSummary(BaseModel):
    id: str
    position: int
    time: datetime
    step: str
    by: str
    status: str
    """`pending`, `accepted`, `refused` or `retracted`; or a receipt's status for approval."""
    detail: str


async def _summary(view: View, request: Event[Request]) -> StepSummary:
    _, *answers = await view.history(Request, request.id)
    answer, status = cast(Answered, answers[0].data) if answers else None, "pending"
    if answer:
        retracted = await retraction_of(view.log, request, view.until)
        status = "retracted" if retracted else answer.status
        for ended in await view.history(WaitEnded, request.id) if status == "waiting" else ():
            status = ended.data.status
    return StepSummary(
        id=request.id,
        position=request.position,
        time=request.time,
        step=step_name(request),
        by=str(request.actor),
        status=status,
        detail=answer.detail.partition("\n")[0][:200]
        if answer and status in (answer.status, "retracted")
        else "",
    )


async def latest_steps(view: View, before: int, limit: int) -> list[StepSummary]:
    """Newest first. An authority gets its own."""
    view.require(*INSIDERS)
    own = f'"actorstate":"{view.actor.state}"'.encode() if view.actor.state else b""
    rows = await view.log.pool.fetch(
        """SELECT body, position, type FROM events
           WHERE position < $1 AND stream LIKE 'request/%' AND version = 1
             AND position($2 IN body) > 0
           ORDER BY position DESC LIMIT $3""",
        *(min(before, view.until + 1), own, limit),
    )
    found = cast(list[Event[Request]], decode_rows(rows))
    return [await _summary(view, each) for each in found if view.sees_request(each)]
