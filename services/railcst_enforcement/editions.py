"""What an edition, or the retraction of one, means for cases."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

from railcst.deciding import Decision, Ledger
from railcst.events import Event, cases
from railcst.events.assessments import EditionRetracted, Published
from railcst.events.cases import Case, CaseChanged, CaseMemory, CaseStatus, Item
from railcst.legacy.procedures import holding
from railcst.method import Action, Outcome, Verdict, is_member
from railcst.method.versions import METHODS
from railcst.text import joined, say

_OWED = {None: (), Action.REPORT: (Item.REPORT,), Action.REPORT_AND_PLAN: (Item.REPORT, Item.PLAN)}


@dataclass(frozen=True)
class Ruling:
    """What an event of a year's editions says of one state and category."""

    event: Event[Published]
    edition: int
    verdict: Verdict

    @property
    def action(self) -> Action | None:
        data, verdict = self.event.data, self.verdict
        bound = is_member(verdict.state, verdict.year) or data.rules.cases_for_non_members
        return verdict.action if bound and not data.historical else None

    @property
    def retracted(self) -> int | None:
        return self.event.data.retracted if isinstance(self.event.data, EditionRetracted) else None

    def due(self, item: Item) -> date:
        rules = self.event.data.rules
        days = rules.report_days if item is Item.REPORT else rules.plan_days
        return self.event.time.date() + timedelta(days)


def ruling_on(event: Event[Published], held: Case) -> Ruling | None:
    """None if it leaves the case as it is."""
    data, key = event.data, (held.state, held.category)
    verdict = next((each for each in data.verdicts if (each.state, each.category) == key), None)
    gone = Verdict(
        year=held.year, state=held.state, category=held.category, outcome=Outcome.NOT_ASSESSABLE
    )
    if isinstance(data, EditionRetracted):
        for each in data.deteriorations:
            if (each.verdict.state, each.verdict.category) == key:
                return Ruling(event, each.edition, each.verdict)
        return Ruling(event, data.edition, replace(verdict or gone, action=None))
    if data.historical:
        return Ruling(event, data.edition, verdict or gone)
    is_gap = verdict and verdict.outcome is Outcome.NOT_ASSESSABLE
    if verdict is None or (is_gap and METHODS[data.method_version].gap_withdraws_no_case):
        return None
    return Ruling(event, data.edition, verdict)


def _change(held: Case | None, ruling: Ruling) -> type[CaseChanged] | None:
    action = ruling.action
    if held is None or held.status is CaseStatus.WITHDRAWN:
        return cases.CaseOpened if action else None
    if action is None:
        return cases.CaseWithdrawn
    if action is not held.action:
        return cases.CaseRaised if action is Action.REPORT_AND_PLAN else cases.CaseLowered
    is_other = ruling.verdict.provisional != held.provisional or held.edition == ruling.retracted
    return cases.CaseUpdated if is_other else None


def _reason(held: Case | None, ruling: Ruling, resumed: bool, is_new: bool) -> str:
    data = ruling.event.data
    said, lead = data.reason, data.reason.lstrip()
    if isinstance(data, EditionRetracted):
        said = lead = say(
            "case.edition_retracted", edition=data.retracted, reason=data.retraction_reason
        )
    if held and resumed:
        return joined([lead, say("case.dates_hold")], "sentences")
    if held and is_new and held.status is not CaseStatus.OPEN:
        return joined([lead, say("case.dates_anew")], "sentences")
    return said


def following(before: CaseChanged | None, ruling: Ruling) -> CaseChanged | None:
    """The case after a ruling; None if it stays as it is."""
    held, memory = (before.case, before.memory) if before else (None, CaseMemory())
    if (change := _change(held, ruling)) is None:
        return None
    action, verdict = ruling.action, ruling.verdict
    remembers = holding(ruling.event).cases_keep_their_dates
    closed_for = held.action if held and held.status is CaseStatus.CLOSED else None
    if remembers:
        closed_for = max(closed_for, memory.closed_for, key=lambda each: len(_OWED[each]))
    # What the Commission has closed stays so, unless an edition asks for more.
    is_closed = len(_OWED[action]) <= len(_OWED[closed_for])

    # What was already owed keeps its date; what was already sent is not asked for again.
    received, dates = (held.received, memory.paused | held.awaited) if held else ((), {})
    since = dict(memory.owed_since)
    owed = [] if is_closed else [item for item in _OWED[action] if item not in received]
    since |= {item: ruling.edition for item in owed if item not in dates}
    awaited = {item: dates.get(item, ruling.due(item)) for item in owed}
    if not is_closed and Item.OPINION in dates:
        awaited[Item.OPINION] = dates[Item.OPINION]
    # A date that a retracted edition had set goes with it.
    paused = {
        item: due
        for item, due in dates.items()
        if item not in awaited and (not ruling.retracted or since.get(item) != ruling.retracted)
    }
    status = CaseStatus.CLOSED if is_closed else CaseStatus.OPEN
    case = Case(
        id=cases.case_id(verdict.state, verdict.year, verdict.category),
        state=verdict.state,
        year=verdict.year,
        category=verdict.category,
        edition=ruling.edition,
        outcome=verdict.outcome,
        action=action,
        provisional=verdict.provisional,
        status=status if action else CaseStatus.WITHDRAWN,
        awaited=awaited,
        received=received,
        overdue=tuple(item for item in (held.overdue if held else ()) if item in awaited),
    )
    if not remembers:
        return change(case=case, reason=ruling.event.data.reason)
    resumed, is_new = bool(awaited.keys() & memory.paused), bool(awaited.keys() - dates.keys())
    memory = CaseMemory(
        followed=ruling.event.version, paused=paused, owed_since=since, closed_for=closed_for
    )
    reason = _reason(held, ruling, resumed, is_new)
    if change is cases.CaseOpened and is_closed and holding(ruling.event).closed_case_is_not_opened:
        change, reason = cases.CaseUpdated, joined([reason, say("case.stays_closed")], "sentences")
    return change(case=case, reason=reason, memory=memory)


def follow_edition(ledger: Ledger, event: Event[Published]) -> Iterator[Decision]:
    data = event.data
    held = {e.data.case.id: e for e in ledger.all(CaseChanged) if e.data.case.year == data.year}
    verdicts = {cases.case_id(each.state, each.year, each.category): each for each in data.verdicts}
    for case_id in verdicts | held:
        before = held.get(case_id)
        if before is None:
            ruling: Ruling | None = Ruling(event, data.edition, verdicts[case_id])
        elif (before.data.memory.followed or before.data.case.edition) > event.version:
            continue  # After a rebuild, old editions come by.
        else:
            ruling = ruling_on(event, before.data.case)
        if ruling and (fact := following(before.data if before else None, ruling)):
            yield Decision(fact, [event, before], event)
