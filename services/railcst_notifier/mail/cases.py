"""Mail about Article 5 cases. Whoever was told of a duty is told when it changes or ends."""

from collections.abc import Iterator, Sequence
from functools import partial

from railcst.events import Event, Role
from railcst.events.cases import Case, CaseChanged, CaseOverdue, CaseStatus, Item
from railcst.explain import sources
from railcst.explain.words import name
from railcst.method import TargetSet

from .paragraphs import Paragraph, case_named, day, owed, who_owes

_CHANGES = {
    "opened": "is open: edition {edition} finds a {outcome}",
    "raised": "is raised: edition {edition} finds a {outcome}",
    "lowered": "is lowered: edition {edition} finds a {outcome}",
    "updated": "stands, with a {outcome} in edition {edition}",
    "withdrawn": "is withdrawn: no standing edition calls for it any more",
    "report-received": "has received the state's report",
    "plan-received": "has received the state's plan",
    "plan-declined": "has received the state's word that no plan is appropriate",
    "opinion-asked": "awaits a technical opinion, which the Commission has asked for",
    "opinion-given": "has received the Agency's technical opinion",
    "closed": "is closed by the Commission",
    "extended": "has a new due date",
    "step-retracted": "has had a step taken back",
    "overdue": "is overdue",
}
_WITH_A_VERDICT = "opened", "raised", "lowered", "updated"


def _said(fact: CaseChanged, sets: Sequence[TargetSet]) -> str:
    case, outcome = fact.case, name(fact.case.outcome)
    if case.provisional:
        outcome += " (provisional)"
    change = _CHANGES[fact.shown_change].format(edition=case.edition, outcome=outcome)
    said = f"{case_named(case)} {change}."
    if isinstance(fact, CaseOverdue):
        said += f" The {fact.item} was due on {day(case.awaited[fact.item])}."
    if case.status is CaseStatus.CLOSED and fact.change != "closed":
        said += " The Commission has closed the case, and it stays closed."
    if fact.shown_change in _WITH_A_VERDICT:
        return "\n".join([said, *sources.of_state(case.state, case.year, sets, [case.category])])
    return said


def _duties(before: Case, case: Case, role: Role) -> list[str]:
    ended = [item for item in before.awaited if item not in case.awaited]
    lines = [f"You no longer owe the {item}." for item in ended if who_owes(case, item)[0] is role]
    due = [owed(case, item) for item in case.awaited if who_owes(case, item)[0] is role]
    lines += (f"You owe the Commission {each}." for each in due)
    return lines if due else [*lines, "You owe nothing in it now."]


def _awaits_review(case: Case) -> bool:
    return case.status is CaseStatus.OPEN and not case.awaited


def _for_commission(before: Case, case: Case) -> Iterator[str]:
    for item in (each for each in before.overdue if each not in case.overdue):
        if item in case.awaited:
            yield f"The {item} was overdue. It is now due on {day(case.awaited[item])}."
        else:
            yield f"The {item} was overdue. It is no longer awaited."
    if _awaits_review(case):
        yield "Nothing more is awaited, so it waits for you to review and close it (Article 5)."
    elif _awaits_review(before):
        yield "It no longer waits for you to review and close it."
    if (before.status, case.status) == (CaseStatus.WITHDRAWN, CaseStatus.CLOSED):
        yield "If the state is to answer for this edition, retract your closure."


def of_case(
    event: Event[CaseChanged], earlier: CaseChanged | None, sets: Sequence[TargetSet]
) -> Iterator[Paragraph]:
    """`sets` are those of the case's edition."""
    fact, case = event.data, event.data.case
    before, said = earlier.case if earlier else case, _said(fact, sets)
    paragraph = partial(
        Paragraph,
        subject=f"Case {case.id}: {fact.shown_change.replace('-', ' ')}",
        page=f"/cases/{case.id}",
        case=case.id,
        known_to=event.actor,
    )
    late = fact.item if isinstance(fact, CaseOverdue) else None
    text = "\n".join([said, *_duties(before, case, Role.AUTHORITY)])
    yield paragraph(Role.AUTHORITY, case.state, text=text)
    if late is Item.OPINION or before.awaited.get(Item.OPINION) != case.awaited.get(Item.OPINION):
        text = "\n".join([said, *_duties(before, case, Role.AGENCY)])
        yield paragraph(Role.AGENCY, None, text=text)
    lines = list(_for_commission(before, case))
    if late or lines:
        yield paragraph(Role.COMMISSION, None, text="\n".join([said, *lines]))
