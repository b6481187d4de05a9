"""Keeping drafts, and the requests for accident details that follow from them, up to date."""

from collections.abc import Iterable, Iterator

from railcst.deciding import Decision, Decisions, Ledger, Receipt
from railcst.events import Event, Fact
from railcst.events.assessments import (
    AccidentRequestChanged,
    AccidentRequestStatus,
    CloseAccidentRequest,
    DraftAssessed,
    Published,
)
from railcst.events.returns import AccidentsRevised, IndicatorsComputed
from railcst.events.targets import RulesSet, TargetsRecord
from railcst.method import ExclusionStatus, Step, assess_state, window
from railcst.method.periods import (
    FIRST_ASSESSMENT_YEAR,
    LAST_YEAR,
    earlier_assessments,
    years_behind,
)
from railcst.projections import (
    adopted_sets,
    assessed_states,
    evidence_of,
    held_accident_request,
    rules_of,
)


def draft_inputs(ledger: Ledger, state: str, year: int) -> list[Event[Fact]]:
    """Every event that one state's results for one year can depend on."""
    earlier = earlier_assessments(year)
    found: Iterable[Event[Fact] | None] = (
        ledger.get(RulesSet),
        *(each for each in adopted_sets(ledger) if each.data.target_set.applies_from <= year),
        *(ledger.get(IndicatorsComputed, state, each) for each in years_behind(year)),
        ledger.get(AccidentsRevised, state),
        *(ledger.get(Published, each) for each in earlier),
        *(
            request
            for each in (*earlier, year)
            if (request := ledger.get(AccidentRequestChanged, each, state))
            and request.data.status is AccidentRequestStatus.CLOSED
        ),
    )
    return [event for event in found if event]


def draft_of(ledger: Ledger, state: str, year: int) -> DraftAssessed:
    results = assess_state(evidence_of(ledger, state), state, year, rules_of(ledger).readings)
    return DraftAssessed(year=year, state=state, results=results)


def draft_years(ledger: Ledger) -> list[int]:
    """From the first set's first year to the last year whose window the returns reach."""
    starts = [each.data.target_set.applies_from for each in adopted_sets(ledger)]
    # A mistyped year far ahead must not bring decades of empty drafts.
    reported = [min(int(each.path[1]), each.time.year) for each in ledger.all(IndicatorsComputed)]
    years = {int(year) for fact in (DraftAssessed, Published) for year in ledger.firsts(fact)}
    if starts and reported:
        first = max(min(starts), FIRST_ASSESSMENT_YEAR)
        years.update(range(first, min(max(reported) + 2, LAST_YEAR) + 1))
    return sorted(years)


def _reached_step3(draft: DraftAssessed) -> bool:
    return any(result.step2 is Step.FAILED for result in draft.results)


def _depends(draft: Event[DraftAssessed], fact: Fact) -> bool:
    """Whether a fact on the draft's state, or on all states, can change the draft."""
    assessed = int(draft.path[0])
    match fact:
        case IndicatorsComputed(year=year):
            looked_back = year in years_behind(assessed) and _reached_step3(draft.data)
            return year in window(assessed) or looked_back
        case Published(year=year):
            return 0 < assessed - year <= 2 and _reached_step3(draft.data)
        case AccidentRequestChanged(year=year):
            return 0 <= assessed - year <= 2
        case TargetsRecord():
            return fact.adoption is not None
    return isinstance(fact, AccidentsRevised | RulesSet)


def refresh(
    ledger: Ledger, events: Iterable[Event[Fact]], also_year: int | None = None
) -> Iterator[Decision]:
    """Recomputes the drafts that these events can change, and makes those that are missing."""
    by_state: dict[str | None, list[Event[Fact]]] = {}
    for newest in events:
        own = isinstance(
            newest.data, IndicatorsComputed | AccidentsRevised | AccidentRequestChanged
        )
        by_state.setdefault(newest.key if own else None, []).append(newest)
    states = assessed_states(ledger)
    for year in sorted({*draft_years(ledger), *filter(None, [also_year])}):
        drafts = {each.key: each for each in ledger.all(DraftAssessed, year)}
        for state in sorted({*states, *drafts}):
            held, cause = drafts.get(state), newest
            if held:
                facts = (*by_state.get(None, ()), *by_state.get(state, ()))
                causes = [each for each in facts if _depends(held, each.data)]
                if not causes:
                    continue
                cause = causes[-1]
            inputs = draft_inputs(ledger, state, year)
            draft = draft_of(Ledger(inputs), state, year)
            if held is None or draft != held.data:
                yield Decision(draft, inputs, cause)
                yield from _follow(ledger, draft)


def accident_request(
    draft: DraftAssessed, held: AccidentRequestChanged | None
) -> AccidentRequestChanged | None:
    """Where the request of point 3.2.3 should stand, given the draft."""
    exclusions = {r.category: r.trace.exclusion for r in draft.results if r.trace.exclusion}
    awaited = {category: each for category, each in exclusions.items() if each.is_open}
    if awaited:
        first = next(iter(awaited.values()))
        inconsistent = any(e.status is ExclusionStatus.INCONSISTENT for e in awaited.values())
        return AccidentRequestChanged(
            year=draft.year,
            state=draft.state,
            status=AccidentRequestStatus.OPEN,
            categories=tuple(awaited),
            recent_years=first.recent_years,
            base_years=first.base_years,
            reason="the accident on record has more casualties than its year's return"
            if inconsistent
            else "step 2 failed",
        )
    if held is None or held.status is not AccidentRequestStatus.OPEN:
        return held
    if any(each.recent_years for each in exclusions.values()):
        status, reason = AccidentRequestStatus.ANSWERED, "both accidents are known"
    else:
        status, reason = AccidentRequestStatus.WITHDRAWN, "the details are no longer needed"
    return held.model_copy(update={"status": status, "reason": reason})


def _follow(ledger: Ledger, draft: DraftAssessed) -> Iterator[Decision]:
    held = ledger.get(AccidentRequestChanged, *draft.path)
    before = held.data if held else None
    if (request := accident_request(draft, before)) and request != before:
        recorded = ledger.get(DraftAssessed, *draft.path)
        yield Decision(request, [recorded, held], recorded)


def close_request(ledger: Ledger, step: CloseAccidentRequest) -> Decisions:
    held = held_accident_request(ledger, step.state, step.year, AccidentRequestStatus.OPEN)
    closed = {"status": AccidentRequestStatus.CLOSED, "reason": step.reason}
    yield Decision(held.data.model_copy(update=closed), [held])
    yield from refresh(ledger, filter(None, [ledger.at(held.stream)]))
    yield Receipt(f"closed the request to {step.state} for {step.year}")
