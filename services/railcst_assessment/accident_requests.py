"""Where the request for accident details (3.2.3) should stand."""

from collections.abc import Iterator, Mapping

from railcst.deciding import Decision, Ledger
from railcst.events import Event, Fact
from railcst.events.assessments import AccidentRequestChanged, AccidentRequestStatus, DraftAssessed
from railcst.events.targets import RulesSet
from railcst.method import Category, Exclusion, ExclusionStatus
from railcst.method.periods import earlier_assessments
from railcst.projections import rules_of
from railcst.text import say

Causes = Mapping[tuple[int, str], Event[Fact]]
"""By year and state: the event for which that draft was looked at again."""


def _live_drafts_after(ledger: Ledger, year: int, state: str) -> list[Event[DraftAssessed]]:
    """Those whose step 3 looks back on a year of history."""
    live = (each for each in (year + 1, year + 2) if not rules_of(ledger).is_history(each))
    drafts = (ledger.get(DraftAssessed, each, state) for each in live)
    return [each for each in drafts if each]


def _resting_on(ledger: Ledger, draft: DraftAssessed, category: Category) -> list[int]:
    """The live years whose step 3 fails only while this result awaits its accidents."""
    later = (each.data for each in _live_drafts_after(ledger, draft.year, draft.state))
    return [e.year for e in later if draft.year in e.result(category).trace.provisional_years]


def _opened(
    draft: DraftAssessed,
    awaited: Mapping[Category, Exclusion],
    needed_for: tuple[int, ...],
    held: AccidentRequestChanged | None,
) -> AccidentRequestChanged:
    if any(each.status is ExclusionStatus.INCONSISTENT for each in awaited.values()):
        reason = say("accidents.asked_again")
    elif needed_for:
        reason = say("accidents.asked_for_live_year", year=draft.year, live=needed_for[0])
    else:
        reason = say("accidents.asked")
    first = next(iter(awaited.values()))
    return AccidentRequestChanged(
        year=draft.year,
        state=draft.state,
        status=AccidentRequestStatus.OPEN,
        categories=tuple(awaited),
        recent_years=first.recent_years,
        base_years=first.base_years,
        reason=reason,
        closed_before=held.closed if held else (),
        needed_for=needed_for,
    )


def _ended(
    held: AccidentRequestChanged, exclusions: Mapping[Category, Exclusion]
) -> AccidentRequestChanged:
    unknown = {category for category, each in exclusions.items() if each.is_open}
    status, reason = AccidentRequestStatus.WITHDRAWN, say("accidents.not_needed")
    if unknown.intersection(held.categories):
        reason = say("accidents.is_history", year=held.year)
    elif any(each.recent_years for each in exclusions.values() if not each.is_open):
        status, reason = AccidentRequestStatus.ANSWERED, say("accidents.known")
    return held.model_copy(update={"status": status, "reason": reason, "needed_for": ()})


def accident_request(ledger: Ledger, draft: DraftAssessed) -> AccidentRequestChanged | None:
    """Where the request of point 3.2.3 should stand, given the draft."""
    held = ledger.data(AccidentRequestChanged, *draft.path)
    exclusions = {r.category: r.trace.exclusion for r in draft.results if r.trace.exclusion}
    awaited = {category: each for category, each in exclusions.items() if each.is_open}
    needed_for: set[int] = set()
    if rules_of(ledger).is_history(draft.year):
        resting = {category: _resting_on(ledger, draft, category) for category in awaited}
        awaited = {category: each for category, each in awaited.items() if resting[category]}
        needed_for.update(*resting.values())
    if awaited:
        return _opened(draft, awaited, tuple(sorted(needed_for)), held)
    if held and held.status is AccidentRequestStatus.OPEN:
        return _ended(held, exclusions)
    return held


def follow(ledger: Ledger, year: int, state: str, cause: Event[Fact]) -> Iterator[Decision]:
    if (draft := ledger.last(DraftAssessed, year, state)) is None:
        return
    held = ledger.get(AccidentRequestChanged, year, state)
    request = accident_request(ledger, draft.data)
    if request is None or (held and request == held.data):
        return
    inputs: list[Event[Fact] | None] = [draft, held]
    if rules_of(ledger).is_history(year):
        inputs += [ledger.get(RulesSet), *_live_drafts_after(ledger, year, state)]
    yield Decision(request, inputs, cause)


def follow_drafts(ledger: Ledger, causes: Causes) -> Iterator[Decision]:
    """All drafts must be current by now, as a live one decides what is asked about history."""
    rules, reached = rules_of(ledger), dict(causes)
    for (year, state), cause in causes.items():
        for earlier in filter(rules.is_history, earlier_assessments(year)):
            reached.setdefault((earlier, state), cause)
    for year, state in sorted(reached):
        yield from follow(ledger, year, state, reached[year, state])
