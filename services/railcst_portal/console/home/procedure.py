"""Tasks outside the round: approvals, Article 5 cases and proposed sets."""

from collections.abc import Iterator

from railcst.events import Role
from railcst.events.cases import Case, CaseStatus, Item
from railcst.formats.countries import state_name
from railcst.text import say
from railcst.text.translation import who

from ...base.view import View
from ...queries import cases, targets
from ...queries.steps import waiting_steps
from .tasks import Status, Task, TaskList

_OWED_BY = {Item.REPORT: Role.AUTHORITY, Item.PLAN: Role.AUTHORITY, Item.OPINION: Role.AGENCY}


async def approval_tasks(view: View) -> TaskList:
    found = []
    for each in await waiting_steps(view):
        if each.is_yours_to_approve:
            code = "task.send_back" if each.can_only_be_sent_back else "task.approve"
            found.append(Task(say(code, step=each.step, by=who(each.by)), ("approvals", each.id)))
        elif view.actor.state or each.by == str(view.actor):
            text = say("task.waits_for_approval", step=each.step)
            found.append(Task(text, ("requests", each.id), Status.WAITING))
    return TaskList(say("task.approvals"), found)


def _of_case(view: View, case: Case) -> Iterator[Task]:
    about = {"state": state_name(case.state), "category": case.category, "year": case.year}
    role, page = view.actor.role, ("cases", case.id)
    for item, due in case.awaited.items():
        if item is Item.PLAN and role is Role.AUTHORITY and Item.REPORT not in case.received:
            hint = say("task.report_comes_first")
            yield Task(say("task.send_plan", **about), None, Status.NOT_YET, due, hint)
        elif _OWED_BY[item] is role:
            yield Task(say(f"task.send_{item}", **about), page, due=due)
        elif item in case.overdue or role is Role.AUTHORITY:
            yield Task(say(f"task.await_{item}", **about), page, Status.WAITING, due)
    if case.status is CaseStatus.OPEN and not case.awaited:
        if role is Role.COMMISSION:
            yield Task(say("task.close_case", **about), page)
        elif role is Role.AUTHORITY:
            yield Task(say("task.await_closure", **about), page, Status.WAITING)


async def case_tasks(view: View) -> TaskList:
    found = [task for case in await cases.listed(view) for task in _of_case(view, case)]
    return TaskList(say("task.cases"), found)


async def target_tasks(view: View) -> TaskList:
    found = []
    for each in await targets.summaries(view):
        if each.status != "proposed":
            continue
        role, page = view.actor.role, ("targets", each.name)
        if each.gaps:
            task = Task(say("task.fill_gaps", name=each.name), page)
            found.append(task.seen_by(role, Role.AGENCY))
        task = Task(say("task.adopt", name=each.name), page)
        found.append(task.seen_by(role, Role.COMMISSION))
    return TaskList(say("task.proposed_targets"), found)
