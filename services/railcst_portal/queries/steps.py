"""The steps that have been taken, so that a receipt can be found again."""

from datetime import datetime
from functools import lru_cache
from typing import cast

from pydantic import BaseModel

from railcst.eventlog.log import decode_rows
from railcst.events import Event, Fact, Request, decode
from railcst.events.answers import Answered
from railcst.events.approvals import WaitEnded
from railcst.retracting import step_name

from ..base.view import INSIDERS, View
from .retractions import retraction_of


class StepSummary(BaseModel):
    id: str
    position: int
    time: datetime
    step: str
    by: str
    status: str
    """`pending`, `accepted`, `refused` or `retracted`; or a receipt's status for approval."""
    detail: str


@lru_cache(maxsize=256)
def _in_short(answer: bytes) -> tuple[str, str]:
    """Its status and first line. The answer to a large file is slow to decode."""
    data = cast(Answered, decode(answer, kind=Answered.kind).data)
    return data.status, data.detail.partition("\n")[0][:200]


async def _summary(view: View, request: Event[Request], answer: Event[Fact] | None) -> StepSummary:
    status, detail = _in_short(answer.body) if answer else ("pending", "")
    if status == "accepted" and await retraction_of(view.log, request, view.until):
        status = "retracted"
    for ended in await view.history(WaitEnded, request.id) if status == "waiting" else ():
        status, detail = ended.data.status, ""
    return StepSummary(
        id=request.id,
        position=request.position,
        time=request.time,
        step=step_name(request),
        by=str(request.actor),
        status=status,
        detail=detail,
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
    answered = await view.log.at_versions((each.stream, 2) for each in found)
    answers = {each.stream: each for each in answered if each.position <= view.until}
    return [
        await _summary(view, each, answers.get(each.stream))
        for each in found
        if view.sees_request(each)
    ]
