"""Which outcomes would move under other figures, targets or readings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from railcst import method
from railcst.method import (
    FIGURES,
    UNITS,
    Category,
    Evidence,
    MethodError,
    Readings,
    Target,
    Verdict,
)
from railcst.method.sources import Disagreement, prevailing
from railcst.method.units import CASUALTIES, COUNTS, HARMS


@dataclass(frozen=True)
class FigureChange:
    state: str
    year: int
    figure: str
    value: Fraction

    def __post_init__(self) -> None:
        if self.figure not in FIGURES:
            raise MethodError(f"unknown figure {self.figure!r}; there are {', '.join(FIGURES)}")
        if self.figure in COUNTS and (self.value.denominator != 1 or self.value > 10**7):
            raise MethodError(f"{self.figure} must be a whole number, and at most 10,000,000")


@dataclass(frozen=True)
class Scenario:
    figures: Sequence[FigureChange] = ()
    targets: Sequence[Target] = ()
    readings: Readings | None = None
    recalculate_in: int | None = None
    """Use NRVs and CSTs as they would be set in this year, for every year assessed."""


@dataclass(frozen=True)
class Move:
    year: int
    state: str
    category: Category
    before: Verdict
    after: Verdict


def _with_figures(
    evidence: Evidence, scenario: Scenario, disagreements: Iterable[Disagreement]
) -> Evidence:
    returns = {s: {y: dict(row) for y, row in rows.items()} for s, rows in evidence.returns.items()}
    if scenario.readings:
        for each in disagreements:
            source = prevailing(each.values, scenario.readings.prevailing_source)
            returns[each.state][each.year][each.figure] = each.values[source]
    # Categories first: they move their total, unless that is changed too.
    for change in sorted(scenario.figures, key=lambda each: FIGURES.index(each.figure)):
        if change.state not in evidence.states:
            raise MethodError(f"there are no returns and no targets of {change.state}")
        row = returns.setdefault(change.state, {}).setdefault(change.year, {})
        total = next((f"total_{harm}" for harm in HARMS if change.figure.endswith(harm)), "")
        if change.figure in CASUALTIES and change.figure in row and total in row:
            row[total] = max(row[total] + change.value - row[change.figure], Fraction(0))
        row[change.figure] = change.value
    return replace(evidence, returns=returns)


def _with_targets(evidence: Evidence, scenario: Scenario) -> Evidence:
    sets = evidence.target_sets
    if scenario.recalculate_in is not None:
        proposed = method.propose_targets(evidence.returns, scenario.recalculate_in).target_set
        sets = [replace(proposed, applies_from=0)]
    for target in scenario.targets:
        if target.unit not in UNITS:
            raise MethodError(f"unknown unit {target.unit!r}; Appendix 1 has {', '.join(UNITS)}")
        if target.state not in (*evidence.states, method.UNION):
            raise MethodError(f"there are no returns and no targets of {target.state}")
        key = target.state, target.unit
        sets = [
            replace(
                each,
                targets=(*(t for t in each.targets if (t.state, t.unit) != key), target),
                amendments=tuple(
                    a for a in each.amendments if (a.target.state, a.target.unit) != key
                ),
            )
            for each in sets
        ]
    return replace(evidence, target_sets=sets)


def what_if(
    evidence: Evidence,
    years: Iterable[int],
    readings: Readings,
    scenario: Scenario,
    disagreements: Iterable[Disagreement] = (),
) -> list[Move]:
    """On both sides the earlier years are worked out afresh, so a change reaches step 3."""
    actual = replace(evidence, published_step2={})
    changed = _with_targets(_with_figures(actual, scenario, disagreements), scenario)
    return [
        Move(year, state, before.category, before.verdict, after.verdict)
        for year in years
        for state in actual.states
        for before, after in zip(
            method.assess_state(actual, state, year, readings),
            method.assess_state(changed, state, year, scenario.readings or readings),
            strict=True,
        )
        if before.outcome is not after.outcome
    ]
