"""What an edition means for cases."""

from collections.abc import Iterator
from datetime import timedelta

from railcst.deciding import Decision, Ledger
from railcst.events import Event, cases
from railcst.events.assessments import Published
from railcst.events.cases import Case, CaseChanged, CaseStatus, Item
from railcst.method import Action, Verdict, is_member

_OWED = {None: (), Action.REPORT: (Item.REPORT,), Action.REPORT_AND_PLAN: (Item.REPORT, Item.PLAN)}


def _change(held: Case | None, verdict: Verdict, action: Action | None) -> type[CaseChanged] | None:
    if held is None or held.status is CaseStatus.WITHDRAWN:
        return cases.CaseOpened if action else None
    if action is None:
        return cases.CaseWithdrawn
    if action is not held.action:
        return cases.CaseRaised if action is Action.REPORT_AND_PLAN else cases.CaseLowered
    return cases.CaseUpdated if verdict.provisional != held.provisional else None


def follow_edition(ledger: Ledger, edition: Event[Published]) -> Iterator[Decision]:
    rules = edition.data.rules
    days = {Item.REPORT: rules.report_days, Item.PLAN: rules.plan_days}
    for verdict in edition.data.verdicts:
        bound = is_member(verdict.state, verdict.year) or rules.cases_for_non_members
        action = verdict.action if bound else None
        case_id = cases.case_id(verdict.state, verdict.year, verdict.category)
        event = ledger.get(CaseChanged, case_id)
        held = event.data.case if event else None
        if held and held.edition > edition.data.edition:  # After a rebuild, old editions come by.
            continue
        if (change := _change(held, verdict, action)) is None:
            continue
        received, before = (held.received, held.awaited) if held else ((), {})
        # What was already owed keeps its date; what was already sent is not asked for again.
        awaited = {
            item: before.get(item, edition.time.date() + timedelta(days[item]))
            for item in _OWED[action]
            if item not in received
        }
        if action and Item.OPINION in before:
            awaited[Item.OPINION] = before[Item.OPINION]
        stays_closed = held and held.status is CaseStatus.CLOSED and change is not cases.CaseRaised
        if stays_closed:
            awaited = {}
        status = CaseStatus.CLOSED if stays_closed else CaseStatus.OPEN
        case = Case(
            id=case_id,
            state=verdict.state,
            year=verdict.year,
            category=verdict.category,
            edition=edition.data.edition,
            outcome=verdict.outcome,
            action=action,
            provisional=verdict.provisional,
            status=status if action else CaseStatus.WITHDRAWN,
            awaited=awaited,
            received=received,
            overdue=tuple(item for item in (held.overdue if held else ()) if item in awaited),
        )
        yield Decision(change(case=case, reason=edition.data.reason), [edition, event], edition)
