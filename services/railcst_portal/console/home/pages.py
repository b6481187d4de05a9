"""Putting a home page together."""

from dataclasses import replace

from fastapi import APIRouter, Request, Response

from railcst.events import Role
from railcst.projections import adopted_sets

from ...api.common import Edition
from ...base.view import View
from ...queries.rounds import Round
from ..rendering import page
from ..results import overview
from ..visitor import Visitor
from .answers import answers
from .authority import authority_tasks
from .checklist import checklist, is_running
from .procedure import approval_tasks, case_tasks, target_tasks
from .staff import staff_tasks
from .tasks import TaskList, every_task
from .years import rounds_in_work

router = APIRouter()


async def _lists(view: View, in_work: list[Round]) -> list[TaskList]:
    if view.actor.role is Role.ADMINISTRATOR:
        return [await checklist(view)]
    first = [await approval_tasks(view), await case_tasks(view)]
    if view.actor.state:
        return [*first, *await authority_tasks(view, in_work)]
    first.append(await target_tasks(view))
    setting_up = await checklist(view)
    if not in_work:
        return [setting_up, *first]
    left = [each for each in setting_up.tasks if not each.is_done]
    rest = replace(setting_up, tasks=left, is_numbered=False)
    return [*first, *await staff_tasks(view, in_work), rest]


@router.get("/")
async def home(
    request: Request, view: Visitor, year: int | None = None, edition: Edition = None
) -> Response:
    if year or edition or view.actor.role is Role.CONSUMER:
        return await overview(request, view, year, edition)
    has_round = view.actor.state or (view.is_staff and await is_running(view))
    in_work = await rounds_in_work(view) if has_round else []
    lists = [each for each in await _lists(view, in_work) if each.tasks]
    tasks = every_task(lists)
    return page(
        request,
        "home",
        lists=lists,
        yours=sum(each.is_yours for each in tasks),
        overdue=[each for each in tasks if each.is_overdue(view.now.date())],
        has_targets=bool(adopted_sets(await view.snapshot())),
        answers=await answers(view, in_work) if in_work else [],
    )
