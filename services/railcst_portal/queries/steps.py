"""Lists of the steps that have been taken."""

from datetime import datetime
from typing import cast

from pydantic import BaseModel

from railcst.deciding.approvals import approver_of, retraction_subject
from railcst.deciding.retractions import step_name, step_subject
from railcst.events import Event, Request, Role
from railcst.events.access import PersonRecord, PersonRemoved, is_same_person
from railcst.events.retractions import Retract
from railcst.formats.columns import MOST_COLUMNS, heading_key
from railcst.text.models import Words

from ..base.identity import with_id
from ..base.view import INSIDERS, View
from .step_index import TakenStep, all_steps


class StepSummary(BaseModel):
    id: str
    position: int
    time: datetime
    step: str
    by: str
    status: str
    """`pending`, `accepted`, `refused` or `retracted`; or a receipt's status for approval."""
    detail: Words


class Waiting(BaseModel):
    id: str
    time: datetime
    step: str
    about: str
    """Its year, set or files. For a retraction, the step that it takes back."""
    by: str
    reason: str
    waits_for: Role
    is_yours_to_approve: bool
    can_only_be_sent_back: bool = False
    """Its file is erased, or its author is removed."""


async def _visible(view: View, status: str | None = None) -> list[TakenStep]:
    view.require(*INSIDERS)
    steps = [each for each in await all_steps(view.log, view.until) if view.sees(each.state)]
    return [each for each in steps if status is None or each.at(view.until).status == status]


async def latest_steps(view: View, before: int, limit: int) -> list[StepSummary]:
    """Newest first. An authority gets those that it took."""
    steps = [each for each in await _visible(view) if each.position < before]
    if view.actor.state:
        steps = [each for each in steps if each.actor and each.actor.state]
    return [
        StepSummary(
            id=step.id,
            position=step.position,
            time=step.time,
            step=step.name,
            by=str(step.actor),
            status=step.at(view.until).status,
            detail=step.at(view.until).detail,
        )
        for step in reversed(steps[-limit:])
    ]


async def waiting_steps(view: View) -> list[Waiting]:
    """Oldest first. An authority gets its own."""
    steps = {each.id: each for each in await _visible(view, "waiting")}
    requests = await view.log.by_ids(steps)
    found = []
    for request in cast(list[Event[Request]], requests):
        assert request.actor
        role = approver_of(request.actor)
        author = await with_id(view.log, request.actor)
        is_yours = role is view.actor.role and not is_same_person(author, view.actor)
        record = await view.log.history(PersonRecord, author.person) if author.person else []
        has_left = any(each.type == PersonRemoved.kind for each in record)
        about = step_subject(request)
        if isinstance(request.data, Retract):
            about = retraction_subject(await view.request(request.data.request))
        waiting = Waiting(
            id=request.id,
            time=request.time,
            step=step_name(request),
            about=about,
            by=str(request.actor),
            reason=request.data.reason,
            waits_for=role,
            is_yours_to_approve=is_yours,
            can_only_be_sent_back=has_left or bool(steps[request.id].erased),
        )
        found.append(waiting)
    return found


async def remembered_columns(view: View) -> dict[str, str]:
    """What this authority, or the Agency, last said of its headings in a submission that stands."""
    own = view.actor.role, view.actor.state
    found: dict[str, tuple[str, str]] = {}
    for step in reversed(await _visible(view, "accepted")):
        if step.actor and (step.actor.role, step.actor.state) == own:
            for heading, meaning in step.columns.items():
                found.setdefault(heading_key(heading), (heading, meaning))
    return dict(list(found.values())[: MOST_COLUMNS // 2])
