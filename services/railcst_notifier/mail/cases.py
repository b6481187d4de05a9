"""Mail about Article 5 cases. Whoever was told of a duty is told when it changes or ends."""

from collections.abc import Iterator, Sequence
from functools import partial

from railcst.events import Event, Role
from railcst.events.cases import Case, CaseChanged, CaseOverdue, CaseStatus, Item
from railcst.explain import sources
from railcst.explain.words import name
from railcst.method import TargetSet
from railcst.text.translation import tr, tr_later

from .paragraphs import Paragraph, article_of, as_lines, case_named, day, who_owes

_CHANGES = {
    "opened": tr_later("{case} is open: edition {edition} finds a {outcome}."),
    "raised": tr_later("{case} is raised: edition {edition} finds a {outcome}."),
    "lowered": tr_later("{case} is lowered: edition {edition} finds a {outcome}."),
    "updated": tr_later("{case} stands, with a {outcome} in edition {edition}."),
    "withdrawn": tr_later("{case} is withdrawn: no standing edition calls for it any more."),
    "report-received": tr_later("{case} has received the state's report."),
    "plan-received": tr_later("{case} has received the state's plan."),
    "plan-declined": tr_later("{case} has received the state's word that no plan is appropriate."),
    "opinion-asked": tr_later(
        "{case} awaits a technical opinion, which the Commission has asked for."
    ),
    "opinion-given": tr_later("{case} has received the Agency's technical opinion."),
    "closed": tr_later("{case} is closed by the Commission."),
    "extended": tr_later("{case} has a new due date."),
    "step-retracted": tr_later("{case} has had a step taken back."),
    "overdue": tr_later("{case} is overdue."),
}
_SUBJECTS = {
    "opened": tr_later("Case {case}: opened"),
    "raised": tr_later("Case {case}: raised"),
    "lowered": tr_later("Case {case}: lowered"),
    "updated": tr_later("Case {case}: updated"),
    "withdrawn": tr_later("Case {case}: withdrawn"),
    "report-received": tr_later("Case {case}: report received"),
    "plan-received": tr_later("Case {case}: plan received"),
    "plan-declined": tr_later("Case {case}: plan declined"),
    "opinion-asked": tr_later("Case {case}: opinion asked"),
    "opinion-given": tr_later("Case {case}: opinion given"),
    "closed": tr_later("Case {case}: closed"),
    "extended": tr_later("Case {case}: extended"),
    "step-retracted": tr_later("Case {case}: step retracted"),
    "overdue": tr_later("Case {case}: overdue"),
}
_WAS_DUE = {
    Item.REPORT: tr_later("The report was due on {due}."),
    Item.PLAN: tr_later("The plan was due on {due}."),
    Item.OPINION: tr_later("The opinion was due on {due}."),
}
# Only the Agency owes an opinion, and it reads English.
_OWED = {
    Item.REPORT: tr_later(
        "You owe the Commission a report on the likely causes, by {due} (Article {article})."
    ),
    Item.PLAN: tr_later(
        "You owe the Commission a safety enhancement plan, or a statement that none is "
        "appropriate, by {due} (Article {article})."
    ),
    Item.OPINION: "You owe the Commission the Agency's technical opinion, by {due} (Article 5).",
}
_NO_LONGER_OWED = {
    Item.REPORT: tr_later("You no longer owe the report."),
    Item.PLAN: tr_later("You no longer owe the plan."),
    Item.OPINION: "You no longer owe the opinion.",
}
_WITH_A_VERDICT = "opened", "raised", "lowered", "updated"


def _said(fact: CaseChanged, sets: Sequence[TargetSet]) -> str:
    case, outcome = fact.case, name(fact.case.outcome)
    if case.provisional:
        outcome = tr("{outcome} (provisional)", outcome=outcome)
    change = _CHANGES[fact.shown_change]
    said = tr(change, case=case_named(case), edition=case.edition, outcome=outcome)
    if isinstance(fact, CaseOverdue):
        said += " " + tr(_WAS_DUE[fact.item], due=day(case.awaited[fact.item]))
    if case.status is CaseStatus.CLOSED and fact.change != "closed":
        said += " " + tr("The Commission has closed the case, and it stays closed.")
    if fact.shown_change in _WITH_A_VERDICT:
        return as_lines(said, *sources.of_state(case.state, case.year, sets, [case.category]))
    return said


def _duties(before: Case, case: Case, role: Role) -> list[str]:
    ended = [item for item in before.awaited if item not in case.awaited]
    lines = [tr(_NO_LONGER_OWED[item]) for item in ended if who_owes(case, item)[0] is role]
    owed = [
        tr(_OWED[item], due=day(due), article=article_of(case, item))
        for item, due in case.awaited.items()
        if who_owes(case, item)[0] is role
    ]
    return lines + (owed or [tr("You owe nothing in it now.")])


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
        subject=tr(_SUBJECTS[fact.shown_change], case=case.id),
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
