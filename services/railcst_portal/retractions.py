"""Handing a retraction to the service that took the step, and finding one later."""

from datetime import datetime
from typing import cast

from pydantic import BaseModel

from railcst.eventlog import EventLog
from railcst.eventlog.log import decode_rows
from railcst.events import Event, Request, approvals
from railcst.events import retractions as kinds
from railcst.events.answers import Answered
from railcst.events.subscriptions import owner_of

from .problems import ProblemError
from .view import View

BY_SERVICE: dict[str, type[kinds.Retract]] = {
    "intake": kinds.RetractData,
    "targets": kinds.RetractTargets,
    "assessment": kinds.RetractAssessment,
    "enforcement": kinds.RetractCaseStep,
}
_SENT_BACK_TO: dict[str, type[approvals.SendBack]] = {
    "intake": approvals.SendDataBack,
    "targets": approvals.SendTargetsBack,
    "assessment": approvals.SendEditionBack,
}


class Retraction(BaseModel):
    request: str
    time: datetime
    by: str
    reason: str


async def addressed(view: View, step: Request) -> Request:
    """Any other step is given back as it is."""
    if not isinstance(step, kinds.Retract | approvals.SendBack):
        return step
    target = await view.request(step.request.strip())
    owner = owner_of(target.type)
    if isinstance(step, approvals.SendBack):
        if owner not in _SENT_BACK_TO:
            raise ProblemError(409, "that step does not wait for approval")
        return _SENT_BACK_TO[owner](request=target.id, reason=step.reason)
    # Of a step that waited, it is the approved repeat that was taken.
    ended = await view.history(approvals.WaitEnded, target.id)
    taken = [str(each.cause) for each in ended if each.data.status == "approved"]
    return BY_SERVICE[owner](request=taken[0] if taken else target.id, reason=step.reason)


async def retraction_of(log: EventLog, step: Event[Request], until: int) -> Retraction | None:
    rows = await log.pool.fetch(
        """SELECT body, position, type FROM events
           WHERE type LIKE '%.retraction-requested.%' AND position > $1 AND position <= $2
             AND position($3 IN body) > 0""",
        *(step.position, until, f'"request":"{step.id}"'.encode()),
    )
    for asked in decode_rows(rows):
        answer = await log.at_version(asked.stream, 2)
        if answer and answer.position <= until and not cast(Answered, answer.data).refusal:
            reason = cast(Request, asked.data).reason
            return Retraction(
                request=asked.id, time=answer.time, by=str(asked.actor), reason=reason
            )
    return None
