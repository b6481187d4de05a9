"""Which outcomes would move under other figures, targets or readings.

`moves` compares two sources of results. For files, `what_if` gives it the method itself. For a
log, the portal gives it two rehearsals of the services' deciders.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from railcst import method
from railcst.method import (
    FIGURES,
    UNITS,
    Category,
    Evidence,
    MethodError,
    Readings,
    Result,
    Target,
    TargetSet,
    Verdict,
)
from railcst.method.figures import COUNTS
from railcst.method.periods import years_behind
from railcst.method.sources import Disagreement, prevailing
from railcst.method.totals import following_totals
from railcst.text import quote, say


@dataclass(frozen=True)
class FigureChange:
    state: str
    year: int
    figure: str
    value: Fraction

    def __post_init__(self) -> None:
        if self.figure not in FIGURES:
            raise MethodError(
                say("what_if.unknown_figure", figure=quote(self.figure), known=list(FIGURES))
            )
        if self.figure in COUNTS and (self.value.denominator != 1 or self.value > 10**7):
            raise MethodError(say("what_if.not_a_count", figure=self.figure))


@dataclass(frozen=True)
class Scenario:
    figures: Sequence[FigureChange] = ()
    targets: Sequence[Target] = ()
    readings: Readings | None = None
    recalculate_in: int | None = None
    """Use NRVs and CSTs as they would be set in this year, for every year assessed."""

    @property
    def stated(self) -> dict[tuple[str, int], dict[str, Fraction]]:
        """Its figures, by state and year."""
        found: dict[tuple[str, int], dict[str, Fraction]] = {}
        for each in self.figures:
            found.setdefault((each.state, each.year), {})[each.figure] = each.value
        return found

    @property
    def states(self) -> set[str]:
        """Those that it names."""
        return {each.state for each in self.figures} | {each.state for each in self.targets}

    def check(self, states: Collection[str]) -> None:
        """Raises MethodError if it names an unknown unit, or a state that is not among these."""
        for target in self.targets:
            if target.unit not in UNITS:
                known = ", ".join(UNITS)
                raise MethodError(say("what_if.unknown_unit", unit=quote(target.unit), known=known))
        if unknown := self.states - {*states, method.UNION}:
            raise MethodError(say("what_if.unknown_state", state=min(unknown)))

    def notes(self, years: range) -> list[str]:
        """On figures that cannot move these assessments, lest "no change" reassure."""
        if self.recalculate_in is not None or not years:
            return []
        first, last = years_behind(years[0])[0], years[-1] - 2
        return [
            say("what_if.figure_plays_no_part", year=year, first=first, last=last)
            for year in sorted({each.year for each in self.figures})
            if not first <= year <= last
        ]

    def applied_to(self, held: TargetSet) -> TargetSet:
        """The set with this scenario's targets in every year."""
        new = {(each.state, each.unit): each for each in self.targets}
        return replace(
            held,
            targets=(*(t for t in held.targets if (t.state, t.unit) not in new), *new.values()),
            amendments=tuple(
                a for a in held.amendments if (a.target.state, a.target.unit) not in new
            ),
        )


@dataclass(frozen=True)
class Move:
    year: int
    state: str
    category: Category
    before: Verdict
    after: Verdict


Results = Callable[[int, str], Sequence[Result]]
"""Gives the results for a year and a state."""


def moves(
    before: Results, after: Results, years: Iterable[int], states: Sequence[str]
) -> list[Move]:
    found = []
    for year, state in product(years, states):
        for was, now in zip(before(year, state), after(year, state), strict=True):
            if was.outcome is not now.outcome:
                found.append(Move(year, state, was.category, was.verdict, now.verdict))
    return found


def _with_figures(
    evidence: Evidence, scenario: Scenario, disagreements: Iterable[Disagreement]
) -> Evidence:
    returns = {s: {y: dict(row) for y, row in rows.items()} for s, rows in evidence.returns.items()}
    if scenario.readings:
        for each in disagreements:
            source = prevailing(each.values, scenario.readings.prevailing_source)
            returns[each.state][each.year][each.figure] = each.values[source]
    for (state, year), stated in scenario.stated.items():
        row = returns.setdefault(state, {}).setdefault(year, {})
        row |= following_totals(row, stated) | stated
    return replace(evidence, returns=returns)


def _with_targets(evidence: Evidence, scenario: Scenario) -> Evidence:
    sets = evidence.target_sets
    if scenario.recalculate_in is not None:
        proposed = method.propose_targets(evidence.returns, scenario.recalculate_in).target_set
        sets = [replace(proposed, applies_from=0)]
    return replace(evidence, target_sets=[scenario.applied_to(each) for each in sets])


def what_if(
    evidence: Evidence,
    years: Iterable[int],
    readings: Readings,
    scenario: Scenario,
    disagreements: Iterable[Disagreement] = (),
) -> list[Move]:
    """On both sides the earlier years are worked out afresh, so a change reaches step 3."""
    scenario.check(evidence.states)
    actual = replace(evidence, published_step2={})
    changed = _with_targets(_with_figures(actual, scenario, disagreements), scenario)
    return moves(
        lambda year, state: method.assess_state(actual, state, year, readings),
        lambda year, state: method.assess_state(
            changed, state, year, scenario.readings or readings
        ),
        years,
        actual.states,
    )
