"""The round as the Agency runs it. The Commission and auditors see the same, and wait."""

from collections.abc import Iterator

from railcst.events import Role
from railcst.events.assessments import (
    AccidentRequestChanged,
    AccidentRequestStatus,
    publication_due,
)
from railcst.formats.countries import state_name
from railcst.text import joined, listing, say

from ...base.view import View
from ...queries import changes, consultations, doubts, editions, targets
from ...queries.editions import YearSummary
from ...queries.rounds import Round
from .consultation import consulting
from .tasks import Status, Task, TaskList
from .years import heading_of, requests_by_round


def _awaits_returns(view: View, held: Round) -> bool:
    return bool(held.outstanding) and view.now.date() <= held.due


def _returns(view: View, held: Round) -> Task:
    text, page = say("task.collect_returns", year=held.year), ("round", held.year)
    if not held.is_over:
        return Task(text, page, Status.NOT_YET, held.due, say("task.year_not_over"))
    total, lacking = len(held.states), sorted(state_name(each.state) for each in held.outstanding)
    hint = say("task.returns_complete", complete=total - len(lacking), total=total)
    if not lacking:
        return Task(text, page, Status.DONE, hint=hint)
    if len(lacking) < total:
        hint = joined([hint, say("task.returns_lacking", states=listing(lacking, 4))], "sentences")
    status = Status.INCOMPLETE if held.due < view.now.date() else Status.WAITING
    return Task(text, page, status, held.due, hint)


def _accidents(asked: list[AccidentRequestChanged]) -> Iterator[Task]:
    if unanswered := [each for each in asked if each.status is AccidentRequestStatus.OPEN]:
        text = say("task.unanswered_requests", count=len(unanswered))
        states = listing(sorted({state_name(each.state) for each in unanswered}), 4)
        hint = say("task.unanswered_requests_hint", states=states)
        yield Task(text, ("accident-requests",), Status.WAITING, hint=hint)


def _publication(view: View, held: Round, drafted: YearSummary | None) -> Task:
    year = held.assessment_year
    text, due = say("task.publish", year=year), publication_due(year)
    if drafted is None:
        return Task(text, None, Status.NOT_YET, due, say("task.no_drafts"))
    if drafted.edition:
        hint = say("task.published", edition=drafted.edition)
        return Task(text, ("editions", year), Status.DONE, hint=hint)
    if _awaits_returns(view, held):
        return Task(text, ("editions", year), Status.WAITING, due, say("task.returns_not_due"))
    return Task(text, ("editions", year), due=due)


async def _corrections(view: View) -> TaskList:
    rules, found = await targets.rules(view), []
    stale = {each.year for each in await changes.pending(view, None, None) if each.edition}
    for year in sorted(year for year in stale if not rules.is_history(year)):
        task = Task(say("task.publish_again", year=year), ("editions", year))
        found.append(task.seen_by(view.actor.role, Role.AGENCY))
    if count := sum(not each.explanation for each in doubts.standing_notes(await view.snapshot())):
        text = say("task.unanswered_questions", count=count)
        found.append(Task(text, ("doubts",), Status.WAITING))
    return TaskList(say("task.corrections"), found)


async def staff_tasks(view: View, in_work: list[Round]) -> list[TaskList]:
    asked, found = await requests_by_round(view, in_work), []
    years = {each.year: each for each in await editions.years(view)}
    for held in in_work:
        year, drafted = held.assessment_year, years.get(held.assessment_year)
        tasks = [_returns(view, held), *_accidents(asked[held.year])]
        if drafted and not drafted.edition:
            rows = await consultations.of_year(view, year)
            tasks.append(consulting(year, rows, _awaits_returns(view, held)))
        tasks.append(_publication(view, held, drafted))
        tasks = [each.seen_by(view.actor.role, Role.AGENCY) for each in tasks]
        found.append(TaskList(heading_of(held), tasks))
    return [*found, await _corrections(view)]
