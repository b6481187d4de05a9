"""What a state's authority has to do in the round."""

from collections.abc import Iterator

from railcst.events.assessments import (
    AccidentRequestChanged,
    AccidentRequestStatus,
    publication_due,
)
from railcst.explain.words import name
from railcst.rounds import ReturnStatus
from railcst.text import listing, say

from ...base.view import View
from ...queries import consultations, doubts, targets
from ...queries.rounds import Round
from .consultation import answering
from .tasks import Status, Task, TaskList
from .years import heading_of, is_live, requests_by_round


def _return(held: Round) -> Iterator[Task]:
    for owed in held.states:
        text, form = say("task.send_return", year=held.year), (("year", held.year),)
        if owed.status is ReturnStatus.COMPLETE:
            yield Task(text, ("returns", owed.state, held.year), Status.DONE)
        elif not held.is_over:
            yield Task(text, None, Status.NOT_YET, owed.due, say("task.year_not_over"))
        elif owed.status is ReturnStatus.INCOMPLETE:
            hint = say("task.return_lacks", figures=listing(map(name, owed.missing), 4))
            yield Task(text, ("enter",), Status.INCOMPLETE, owed.due, hint, form)
        else:
            yield Task(text, ("enter",), Status.TO_DO, owed.due, say("task.return_hint"), form)


def _accidents(held: Round, asked: list[AccidentRequestChanged]) -> Iterator[Task]:
    years = sorted(each.year for each in asked if each.status is AccidentRequestStatus.OPEN)
    page, due = ("accident-requests",), publication_due(held.assessment_year)
    if years:
        text = say("task.name_accidents", count=len(years), years=listing(years))
        yield Task(text, page, due=due, hint=say("task.name_accidents_hint"))
    elif any(each.status is AccidentRequestStatus.ANSWERED for each in asked):
        text = say("task.name_accidents", count=1, years=[held.assessment_year])
        yield Task(text, page, Status.DONE)


async def _doubts(view: View) -> list[Task]:
    rules = await targets.rules(view)
    count = sum(is_live(each, rules) for each in await doubts.listed(view))
    return [Task(say("task.confirm_figures", count=count), ("doubts",))] if count else []


async def authority_tasks(view: View, in_work: list[Round]) -> list[TaskList]:
    asked, found = await requests_by_round(view, in_work), []
    consulted = await consultations.begun(view)
    for held in in_work:
        tasks = [
            *_return(held),
            *_accidents(held, asked[held.year]),
            *answering([each for each in consulted if each.year == held.assessment_year]),
        ]
        found.append(TaskList(heading_of(held), tasks))
    years = {each.assessment_year for each in in_work}
    earlier = answering([each for each in consulted if each.year not in years])
    others = [*await _doubts(view), *(each for each in earlier if each.is_yours)]
    return [*found, TaskList(say("task.other_requests"), others)]
