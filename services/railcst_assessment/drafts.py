"""Keeping drafts, and the requests for accident details that follow from them, up to date."""

from collections.abc import Iterable, Iterator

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
from railcst.ledger import Decision, Decisions, Ledger, Receipt
from railcst.ledger.views import (
    adopted_sets,
    assessed_states,
    draft_inputs,
    draft_of,
    held_accident_request,
)
from railcst.method import ExclusionStatus, Step, window
from railcst.method.periods import FIRST_ASSESSMENT_YEAR, LAST_YEAR


def draft_years(ledger: Ledger) -> list[int]:
    """From the first set's first year to the last year whose window the returns reach."""
    starts = [each.data.target_set.applies_from for each in adopted_sets(ledger)]
    # A mistyped year far ahead must not bring decades of empty drafts.
    reported = [min(each.data.year, each.time.year) for each in ledger.all(IndicatorsComputed)]
    years = set(map(int, ledger.firsts(DraftAssessed)))
    if starts and reported:
        first = max(min(starts), FIRST_ASSESSMENT_YEAR)
        years.update(range(first, min(max(reported) + 2, LAST_YEAR) + 1))
    return sorted(years)


def _depends(draft: DraftAssessed, fact: Fact) -> bool:
    """Whether a fact on the draft's state, or on all states, can change the draft."""
    reached_step3 = any(result.step2 is Step.FAILED for result in draft.results)
    match fact:
        case IndicatorsComputed(year=year):
            return window(draft.year).start - 2 * reached_step3 <= year <= draft.year - 2
        case Published(year=year):
            return reached_step3 and 0 < draft.year - year <= 2
        case AccidentRequestChanged(year=year):
            return 0 <= draft.year - year <= 2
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
        drafts = {each.data.state: each.data for each in ledger.all(DraftAssessed, year)}
        for state in sorted({*states, *drafts}):
            held, cause = drafts.get(state), newest
            if held:
                facts = (*by_state.get(None, ()), *by_state.get(state, ()))
                if not (causes := [each for each in facts if _depends(held, each.data)]):
                    continue
                cause = causes[-1]
            inputs = draft_inputs(ledger, state, year)
            if (draft := draft_of(Ledger(inputs), state, year)) != held:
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
