"""A ledger in the method's own terms."""

import hashlib
from collections.abc import Iterable

from railcst.events import Event, Fact
from railcst.events.assessments import (
    AccidentRequestChanged,
    AccidentRequestStatus,
    DraftAssessed,
    Published,
)
from railcst.events.returns import AccidentsRevised, IndicatorsComputed
from railcst.events.targets import Rules, RulesSet, TargetsRecord
from railcst.method import Doubt, Evidence, Figures, assess_state
from railcst.method.periods import earlier_assessments, years_behind
from railcst.method.sources import Disagreement

from .decider import RefusedError
from .ledger import Ledger

DEFAULT_RULES = Rules()


def rules_of(ledger: Ledger) -> Rules:
    latest = ledger.data(RulesSet)
    return latest.rules if latest else DEFAULT_RULES


def adopted_sets(ledger: Ledger) -> list[Event[TargetsRecord]]:
    """In the order of their adoption."""
    adopted = (each for each in ledger.all(TargetsRecord) if each.data.adoption is not None)
    return sorted(adopted, key=lambda each: each.data.adoption or 0)


def assessed_states(ledger: Ledger) -> list[str]:
    with_targets = (each.data.target_set.states for each in adopted_sets(ledger))
    return sorted(set(ledger.firsts(IndicatorsComputed)).union(*with_targets))


def held_accident_request(
    ledger: Ledger, state: str, year: int, *allowed: AccidentRequestStatus
) -> Event[AccidentRequestChanged]:
    """Refuses a step on a request that does not exist, or that has another status."""
    if (held := ledger.get(AccidentRequestChanged, year, state)) is None:
        raise RefusedError(f"{state} was not asked for accident details for {year}")
    if held.data.status not in allowed:
        raise RefusedError(f"the request to {state} for {year} is {held.data.status}")
    return held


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


def evidence_of(ledger: Ledger, state: str | None = None) -> Evidence:
    """For every state, or for one."""
    returns: dict[str, dict[int, Figures]] = {}
    doubts: dict[str, list[Doubt]] = {}
    for event in ledger.all(IndicatorsComputed, state):
        returns.setdefault(event.data.state, {})[event.data.year] = event.data.figures
        doubts.setdefault(event.data.state, []).extend(event.data.doubts)
    return Evidence(
        returns,
        [each.data.target_set for each in adopted_sets(ledger)],
        {each.data.state: each.data.accidents for each in ledger.all(AccidentsRevised, state)},
        {
            (verdict.state, verdict.year, verdict.category): verdict.step2
            for edition in ledger.all(Published)
            for verdict in edition.data.verdicts
            if state in (None, verdict.state)
        },
        {
            (each.data.state, each.data.year)
            for each in ledger.all(AccidentRequestChanged)
            if each.data.status is AccidentRequestStatus.CLOSED
        },
        doubts,
    )


def disagreements_of(ledger: Ledger) -> list[Disagreement]:
    return [found for each in ledger.all(IndicatorsComputed) for found in each.data.disagreements]


def draft_of(ledger: Ledger, state: str, year: int) -> DraftAssessed:
    results = assess_state(evidence_of(ledger, state), state, year, rules_of(ledger).readings)
    return DraftAssessed(year=year, state=state, results=results)


def digest_of(drafts: Iterable[DraftAssessed], rules: Rules) -> str:
    """Changes whenever anything in a year's results or their traces does."""
    parts = (each.model_dump_json() for each in (rules, *drafts))
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
