"""Keeping drafts, and the requests for accident details that follow from them, up to date."""

from collections.abc import Iterable, Iterator, Sequence

from railcst.deciding import Decision, Ledger
from railcst.deciding.once import Once
from railcst.draft_inputs import draft_inputs
from railcst.events import Event, Fact
from railcst.events.assessments import (
    AccidentRequestChanged,
    DraftAssessed,
    DraftRemoved,
    Published,
)
from railcst.events.returns import AccidentsRevised, IndicatorsComputed
from railcst.events.targets import RulesSet, TargetsRecord, TargetsRestored
from railcst.method import StepResult, assess_state, window
from railcst.method.periods import (
    FIRST_ASSESSMENT_YEAR,
    LAST_YEAR,
)
from railcst.projections import (
    adopted_sets,
    assessed_states,
    evidence_of,
    rules_of,
)

from . import accident_requests

_drafts = Once[DraftAssessed](512)


def removed(state: str, year: int) -> DraftAssessed:
    return DraftRemoved(year=year, state=state, results=())


def draft_of(ledger: Ledger, state: str, year: int) -> DraftAssessed:
    results = assess_state(evidence_of(ledger, state), state, year, rules_of(ledger).readings)
    return DraftAssessed(year=year, state=state, results=results)


def draft_from(
    ledger: Ledger, inputs: Sequence[Event[Fact]], state: str, year: int
) -> DraftAssessed:
    about = ledger.begun_under, state, year
    return _drafts.get(about, inputs, lambda: draft_of(ledger.only(inputs), state, year))


def _latest_reported(ledger: Ledger) -> int:
    latest = 0
    for state in ledger.firsts(IndicatorsComputed):
        streams = ledger.streams(IndicatorsComputed, state)
        for stream in sorted(streams, reverse=True):
            if (year := int(streams[stream].path[1])) <= latest:
                break
            # A mistyped year far ahead must not bring decades of empty drafts.
            latest = max(latest, min(year, streams[stream].time.year))
    return latest


def draft_years(ledger: Ledger) -> list[int]:
    """From the first set's first year to the last year whose window the returns reach."""
    starts = [each.data.target_set.applies_from for each in adopted_sets(ledger)]
    reported = _latest_reported(ledger)
    years = {int(year) for year in ledger.firsts(Published)}
    if starts and reported:
        first = max(min(starts), FIRST_ASSESSMENT_YEAR)
        years.update(range(first, min(reported + 2, LAST_YEAR) + 1))
    return sorted(years)


def _reached_step3(draft: DraftAssessed) -> bool:
    return any(result.step2 is StepResult.FAILED for result in draft.results)


def _asked_for_accidents(draft: DraftAssessed) -> bool:
    """Only then do years outside its window count: for the accidents' periods, and in step 3."""
    return any(
        result.trace.exclusion or result.step2 is StepResult.FAILED for result in draft.results
    )


def _depends(draft: Event[DraftAssessed], fact: Fact) -> bool:
    """Whether a fact on the draft's state, or on all states, can change the draft."""
    assessed = int(draft.path[0])
    match fact:
        case IndicatorsComputed(year=year):
            return year in window(assessed) or (
                year < assessed - 2 and _asked_for_accidents(draft.data)
            )
        case Published(year=year):
            return 0 < assessed - year <= 2 and _reached_step3(draft.data)
        case AccidentRequestChanged(year=year):
            return 0 <= assessed - year <= 2
        case TargetsRecord():
            return fact.adoption is not None or isinstance(fact, TargetsRestored)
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
    states = set(assessed_states(ledger))
    years = {*draft_years(ledger), *filter(None, [also_year])}
    looked_at: dict[tuple[int, str], Event[Fact]] = {}
    for year in sorted({*years, *map(int, ledger.firsts(DraftAssessed))}):
        drafts = {each.key: each for each in ledger.streams(DraftAssessed, year).values()}
        wanted = states if year in years else set()
        reached = {state for state in drafts if state in by_state or None in by_state}
        for state in sorted(reached | wanted.symmetric_difference(drafts)):
            held, cause = drafts.get(state), newest
            # A publication removes none, so that those of the first release replay.
            if held and not also_year and state not in wanted:
                yield Decision(removed(state, year), [], cause)
                looked_at[year, state] = cause
                continue
            if held:
                facts = (*by_state.get(None, ()), *by_state.get(state, ()))
                causes = [each for each in facts if _depends(held, each.data)]
                if not causes:
                    continue
                cause = causes[-1]
            inputs = draft_inputs(ledger, state, year)
            draft = draft_from(ledger, inputs, state, year)
            if held is None or draft != held.data:
                yield Decision(draft, inputs, cause)
                cause = ledger.last(DraftAssessed, year, state) or cause
            looked_at[year, state] = cause
    yield from accident_requests.follow_drafts(ledger, looked_at)
