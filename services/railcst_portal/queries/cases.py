"""Article 5 cases."""

from contextlib import suppress
from datetime import datetime
from typing import Any

import asyncpg
from pydantic import BaseModel

from railcst.access.mails import Delivery, about_case
from railcst.events import Event, Request
from railcst.events.assessments import EditionRetracted
from railcst.events.cases import Case, CaseChanged
from railcst.text import local, quote, say
from railcst.text.models import Words

from ..base.problems import ProblemError
from ..base.view import View
from .step_index import Retraction, retraction_of

CHANGES = local.terms(
    "opened",
    "raised",
    "lowered",
    "updated",
    "withdrawn",
    "report received",
    "plan received",
    "plan declined",
    "opinion asked",
    "opinion given",
    "closed",
    "extended",
    "step retracted",
    "overdue",
)
"""As a case's timeline names them."""


class CaseStep(BaseModel):
    time: datetime
    position: int
    change: str
    edition: int
    by: str | None
    reason: Words
    request: str | None
    sent: dict[str, Any] | None
    """What the request held: its text, measures and documents."""
    retracted: Retraction | None = None
    after_retraction: bool = False
    """The case fell back because an edition was retracted."""


class CaseFile(BaseModel):
    case: Case
    history: list[CaseStep]
    mails: list[Delivery] = []
    """An authority gets those to its own people."""


async def listed(view: View, state: str | None = None, year: int | None = None) -> list[Case]:
    only = view.scope(state)
    found = (each.data.case for each in await view.latest(CaseChanged))
    wanted = (case for case in found if only in (None, case.state) and year in (None, case.year))
    return sorted(wanted, key=lambda case: (case.year, case.id))


async def case_history(view: View, case: str) -> list[Event[CaseChanged]]:
    view.scope(case[:2])
    if not (history := await view.history(CaseChanged, case)):
        raise ProblemError(404, say("portal.no_such_case", case=quote(case)))
    return history


async def case_file(view: View, case: str) -> CaseFile:
    history = await case_history(view, case)
    causes = {e.id: e for e in await view.log.by_ids(filter(None, (e.cause for e in history)))}
    steps = []
    for event in history:
        cause = causes.get(event.cause or "")
        request = cause if cause and isinstance(cause.data, Request) else None
        step = CaseStep(
            time=event.time,
            position=event.position,
            change=event.data.shown_change,
            edition=event.data.case.edition,
            by=str(cause.actor) if cause and cause.actor else None,
            reason=event.data.reason,
            request=request.id if request else None,
            after_retraction=bool(cause and isinstance(cause.data, EditionRetracted)),
            sent=request.data.model_dump(mode="json") if request else None,
        )
        if request:
            step.retracted = await retraction_of(view, request)
        steps.append(step)
    sent = []
    # An auditor's database role has only the log.
    with suppress(asyncpg.InsufficientPrivilegeError):
        sent = await about_case(view.log.pool, case, view.actor.state, view.now)
    return CaseFile(case=history[-1].data.case, history=steps, mails=sent)
