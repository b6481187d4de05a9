"""The steps that wait for approval."""

from datetime import datetime
from typing import cast

from pydantic import BaseModel

from railcst.approving import approver_of
from railcst.eventlog.log import decode_rows
from railcst.events import Event, Request, Role
from railcst.events.access import is_same_person
from railcst.events.approvals import WaitEnded
from railcst.retracting import step_name, step_subject

from ..base.view import INSIDERS, View


class Waiting(BaseModel):
    id: str
    time: datetime
    step: str
    about: str
    """Its year, set or files."""
    by: str
    reason: str
    waits_for: Role
    is_yours_to_approve: bool


async def waiting_steps(view: View) -> list[Waiting]:
    """Oldest first. An authority gets its own."""
    view.require(*INSIDERS)
    rows = await view.log.pool.fetch(
        """SELECT body, position, type FROM events WHERE version = 1 AND stream = ANY(ARRAY(
               SELECT stream FROM events
               WHERE type = 'railcst.request.answered.v1' AND position <= $1
                 AND position('"refusal":"awaits_approval"' IN body) > 0))
           ORDER BY position""",
        view.until,
    )
    ended, found = {each.path[0] for each in await view.latest(WaitEnded)}, []
    for request in cast(list[Event[Request]], decode_rows(rows)):
        if request.actor and request.id not in ended and view.sees_request(request):
            role = approver_of(request.actor)
            is_yours = role is view.actor.role and not is_same_person(request.actor, view.actor)
            found.append(
                Waiting(
                    id=request.id,
                    time=request.time,
                    step=step_name(request),
                    about=step_subject(request),
                    by=str(request.actor),
                    reason=request.data.reason,
                    waits_for=role,
                    is_yours_to_approve=is_yours,
                )
            )
    return found
