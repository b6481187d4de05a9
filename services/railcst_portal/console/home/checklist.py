"""Setting up a new log, in the order that asks no state about the years of history."""

from dataclasses import replace

from railcst.deciding import Ledger
from railcst.events import Role
from railcst.events.access import PersonRecord
from railcst.events.assessments import publication_due
from railcst.events.returns import ReturnRevised
from railcst.formats.countries import state_name
from railcst.method import window
from railcst.method.states import has_left
from railcst.projections import adopted_sets, rules_of
from railcst.rounds import assessment_year, gaps_in_history, round_in_hand
from railcst.text import joined, listing, say

from ...base.view import View
from .tasks import Status, Task, TaskList


def _states_without_a_person(ledger: Ledger, people: list[PersonRecord], year: int) -> list[str]:
    states = {state for each in adopted_sets(ledger) for state in each.data.target_set.states}
    lacking = states - {each.state for each in people}
    return sorted(state_name(state) for state in lacking if not has_left(state, year))


def _people(view: View, ledger: Ledger, year: int) -> Task:
    people = [each.data for each in ledger.all(PersonRecord) if not each.data.removed]
    roles, lacks = {each.role for each in people}, []
    if Role.AGENCY not in roles:
        lacks.append(say("task.nobody_of_agency"))
    if Role.COMMISSION not in roles:
        lacks.append(say("task.nobody_of_commission"))
    if states := _states_without_a_person(ledger, people, year):
        lacks.append(say("task.nobody_of_states", states=listing(states, 6)))
    elif Role.AUTHORITY not in roles:
        lacks.append(say("task.nobody_of_a_state"))
    status = Status.DONE
    if lacks:
        status = Status.INCOMPLETE if roles - {Role.ADMINISTRATOR} else Status.TO_DO
    may_look = view.actor.role in (Role.ADMINISTRATOR, Role.AUDITOR)
    hint = joined([say("task.people_hint"), *lacks], "sentences")
    task = Task(say("task.people"), ("people",) if may_look else None, status, hint=hint)
    return task.seen_by(view.actor.role, Role.ADMINISTRATOR)


def _own(view: View, task: Task, owner: Role, form: tuple[str, ...], **asked: str) -> Task:
    """It leads its owner to the form, and the others to the page that shows the matter."""
    if view.actor.role is owner and task.is_yours and not view.is_past:
        query = (*asked.items(), ("back", "/"))
        return replace(task, page=form, query=query if form[0] == "steps" else ())
    return task.seen_by(view.actor.role, owner)


def _first_year(view: View, ledger: Ledger, year: int) -> Task:
    if first := rules_of(ledger).first_year:
        status, hint = Status.DONE, say("task.first_year_chosen", year=first)
    else:
        status, hint = Status.TO_DO, say("task.first_year_hint", year=year, figures=year - 2)
    task = Task(say("task.first_year"), ("targets",), status, hint=hint)
    return _own(view, task, Role.AGENCY, ("steps", "rules"), only="first_year")


def _targets(view: View, ledger: Ledger) -> Task:
    status = Status.DONE if adopted_sets(ledger) else Status.TO_DO
    task = Task(say("task.targets"), ("targets",), status, hint=say("task.targets_hint"))
    return _own(view, task, Role.COMMISSION, ("steps", "targets", "load"))


def _history(view: View, ledger: Ledger, year: int) -> Task:
    needed = window(year)[:-1]
    hint = say("task.history_hint", year=year, first=needed[0], last=needed[-1])
    if not view.is_staff:
        return Task(say("task.history"), None, Status.HIDDEN, hint=hint)
    held = {int(each.path[1]) for each in ledger.all(ReturnRevised)}
    if held.isdisjoint(needed):
        status = Status.TO_DO
    elif gaps := gaps_in_history(ledger, year):
        years = listing(sorted({each for lacking in gaps.values() for each in lacking}))
        lacks = say("task.history_lacks", years=years, states=listing(gaps, 6))
        status, hint = Status.INCOMPLETE, joined([hint, lacks], "sentences")
    else:
        status = Status.DONE
    task = Task(say("task.history"), ("returns",), status, hint=hint)
    return _own(view, task, Role.AGENCY, ("upload",))


async def _year_to_begin_with(view: View, ledger: Ledger) -> int:
    """A new log is not advised to begin with an assessment that is overdue already."""
    today = view.now.date()
    year = assessment_year(round_in_hand(ledger, today))
    is_new = not rules_of(ledger).first_year and not await is_running(view)
    return year + 1 if is_new and publication_due(year) < today else year


async def checklist(view: View) -> TaskList:
    ledger = await view.snapshot()
    year = await _year_to_begin_with(view, ledger)
    tasks = [
        _people(view, ledger, year),
        _first_year(view, ledger, year),
        _targets(view, ledger),
        _history(view, ledger, year),
    ]
    return TaskList(say("task.setting_up"), tasks, is_numbered=True)


async def is_running(view: View) -> bool:
    """Whether the log has both targets and figures, and so a round to show."""
    ledger = await view.snapshot()
    return bool(adopted_sets(ledger) and ledger.all(ReturnRevised))
