"""What is waiting for this person."""

from collections.abc import AsyncIterator, Sequence
from dataclasses import dataclass
from datetime import date

from railcst.events import Role
from railcst.events.assessments import AccidentRequestStatus, publication_due
from railcst.events.cases import CaseStatus, Item
from railcst.events.returns import ReturnRevised
from railcst.events.targets import TargetsRecord
from railcst.explain.summary import counted
from railcst.explain.words import name
from railcst.formats.errors import listing
from railcst.method.states import has_left, members

from ..base.view import View
from ..queries import assessments, cases, changes, doubts, targets
from ..queries.editions import YearSummary
from ..queries.steps import waiting_steps


@dataclass(frozen=True)
class Task:
    text: str
    page: tuple[object, ...]
    due: date | None = None


async def reporting(view: View, year: int) -> dict[str, int]:
    """For each state that is expected to report, how many revisions its return has."""
    only = view.scope(None)
    ledger = await view.snapshot()
    sets = (each.data.target_set.states for each in ledger.all(TargetsRecord))
    known = set(ledger.firsts(ReturnRevised)).union(*sets)
    expected = [only] if only else sorted({*known, *members(year + 2, known)})
    held = {state: ledger.get(ReturnRevised, state, year) for state in expected}
    return {
        state: event.version if event else 0
        for state, event in held.items()
        if event or not has_left(state, year + 2)
    }


async def _of_authority(view: View, year: int) -> AsyncIterator[Task]:
    if 0 in (await reporting(view, year)).values():
        yield Task(f"Submit your return for {year}", ("upload",), publication_due(year + 2))
    requests = await assessments.accident_requests(view)
    if asked := sorted(each.year for each in requests if each.status is AccidentRequestStatus.OPEN):
        which = "assessments" if len(asked) > 1 else "assessment"
        text = f"Name your worst accidents for the {which} of {listing(map(str, asked))}"
        yield Task(text, ("accident-requests",), publication_due(asked[-1]))
    if count := sum(each.is_open for each in await doubts.listed(view)):
        yield Task(f"Confirm or correct {counted(count, 'doubtful figure')}", ("doubts",))


async def _of_agency(view: View, year: int, years: Sequence[YearSummary]) -> AsyncIterator[Task]:
    if silent := [state for state, count in (await reporting(view, year)).items() if not count]:
        yield Task(f"No return for {year} yet from {listing(silent, 6)}", ("returns",))
    asked = await assessments.accident_requests(view)
    if count := sum(each.status is AccidentRequestStatus.OPEN for each in asked):
        yield Task(f"Unanswered requests for accident details: {count}", ("accident-requests",))
    if count := sum(not each.explanation for each in doubts.standing_notes(await view.snapshot())):
        yield Task(f"Unanswered questions on figures: {count}", ("doubts",))
    newest = max((each.year for each in years if each.edition), default=0)
    for each in [each for each in years if each.year > newest][-2:]:
        yield Task(f"Publish the assessment of {each.year}", ("editions", each.year), each.due)
    for stale in sorted(
        {each.year for each in await changes.pending(view, None, None) if each.edition}
    ):
        yield Task(f"Outcomes of {stale} have changed since its last edition", ("editions", stale))


async def tasks(view: View, years: Sequence[YearSummary]) -> list[Task]:
    role, found, year = view.actor.role, list[Task](), view.now.year - 2
    if role in (Role.AUDITOR, Role.CONSUMER, Role.ADMINISTRATOR):
        return found
    for step in await waiting_steps(view):
        if step.is_yours_to_approve:
            verb = "Send back" if step.can_only_be_sent_back else "Approve"
            found.append(Task(f"{verb} the {step.step} of {step.by}", ("approvals", step.id)))
        elif role is Role.AUTHORITY or step.by == str(view.actor):
            found.append(Task(f"Your {step.step} waits for approval", ("requests", step.id)))
    owed = {Role.AUTHORITY: (Item.REPORT, Item.PLAN), Role.AGENCY: (Item.OPINION,)}.get(role, ())
    for case in await cases.listed(view):
        about, page = f"{case.state}, {name(case.category)}, {case.year}", ("cases", case.id)
        found += (
            Task(f"Send the {item} for {about}", page, due)
            for item, due in case.awaited.items()
            if item in owed
        )
        if role is Role.COMMISSION and case.overdue:
            found.append(Task(f"Overdue for {about}: the {' and the '.join(case.overdue)}", page))
        elif role is Role.COMMISSION and case.status is CaseStatus.OPEN and not case.awaited:
            found.append(Task(f"Review and close the case of {about}", page))
    if role is Role.AUTHORITY:
        return found + [each async for each in _of_authority(view, year)]
    for each in (each for each in await targets.summaries(view) if each.status == "proposed"):
        if role is Role.COMMISSION or each.gaps:
            verb = "Adopt" if role is Role.COMMISSION else "Fill the gaps of"
            found.append(Task(f"{verb} the proposed set {each.name}", ("targets", each.name)))
    return found + (
        [each async for each in _of_agency(view, year, years)] if role is Role.AGENCY else []
    )
