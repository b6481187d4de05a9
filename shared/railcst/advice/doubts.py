"""Whether an outcome hangs on a doubtful figure."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import median_low

from railcst import method
from railcst.method import UNITS, Doubt, Evidence, Outcome, Result, Series, Target, TargetSet
from railcst.method.average import average_of
from railcst.method.doubts import REACH, Cause
from railcst.method.exact import significant
from railcst.method.figures import PLAUSIBLE
from railcst.method.states import UNION
from railcst.method.units import plain_name, unit_figures
from railcst.text import joined, say

COLUMN = "doubt_matters"
_Changes = Mapping[tuple[int, str], Fraction]
"""By year and figure."""
_ROUNDING = Fraction(1, 100)
"""Adopted NRVs are published to three digits."""


@dataclass(frozen=True)
class OtherwiseIf:
    """The outcome with the plausible alternative to one doubt, or to several together."""

    doubts: tuple[Doubt, ...]
    supposing: str
    outcome: Outcome

    def __str__(self) -> str:
        return say("outlook.otherwise", outcome=self.outcome, supposing=self.supposing)


def _around(series: Series, year: int, figure: str, most: int) -> list[Fraction]:
    found = []
    for way in (-1, 1):
        years = range(year + way, year + way * (REACH + 1), way)
        found += [value for y in years if (value := series.get(y, {}).get(figure))][:most]
    return found


def _unslipped(series: Series, year: int, figure: str) -> Iterator[Fraction]:
    value, (least, most) = series[year][figure], PLAUSIBLE[figure]
    usual = median_low(_around(series, year, figure, REACH) or [value])
    if least <= usual <= most and (power := round(math.log10(value / usual))):
        yield value / Fraction(10) ** power
    else:  # The years around it are no better, so its unit is wrong.
        scaled = (value * Fraction(10) ** power for power in (3, 6, -3))
        yield from (each for each in scaled if least <= each <= most)


def _alternatives(series: Series, doubt: Doubt) -> Iterator[_Changes]:
    """The likeliest first."""
    year, first = doubt.year, doubt.figures[0]
    if any(each not in series.get(year, {}) for each in doubt.figures):
        return
    if doubt.cause is Cause.UNREAD_TEXT:  # Nothing says what the figure would be instead.
        return
    if doubt.cause is Cause.SUM:
        yield {(year, first): sum((series[year][each] for each in doubt.figures[1:]), Fraction(0))}
    elif doubt.cause is Cause.POWER_OF_TEN:
        yield from ({(year, first): each} for each in _unslipped(series, year, first))
    elif level := _around(series, year, first, 2):
        yield {(year, first): median_low(level)}
    if doubt.cause is Cause.PART:
        *parts, whole = doubt.figures
        yield {(year, whole): sum((series[year][each] for each in parts), Fraction(0))}


def _nrv_from(series: Series, held: TargetSet, unit: str) -> Fraction | None:
    observed = (method.observe(series.get(y, {}), UNITS[unit], y) for y in held.base_years)
    average = average_of(observed)
    return significant(average.value) if average else None


def _recalculated(held: TargetSet, result: Result, reported: Series, supposed: Series) -> TargetSet:
    """An NRV that the reported base years give follows them, however it was entered.

    Only the targets of this result are kept, since a whole set is slow to index.
    """

    def again(target: Target) -> Target:
        if target.state == UNION or target.value is None:
            return target
        old = _nrv_from(reported, held, target.unit)
        if old is None or abs(old - target.value) > _ROUNDING * old:
            return target
        new = _nrv_from(supposed, held, target.unit)
        return target if new in (None, old) else replace(target, value=new)

    own = (each for each in held.targets if each.state in (result.state, UNION))
    kept = (again(each) for each in own if UNITS[each.unit].category is result.category)
    return replace(held, targets=tuple(kept))


def _otherwise(
    evidence: Evidence, result: Result, doubts: Sequence[Doubt], changes: _Changes
) -> OtherwiseIf | None:
    reported = evidence.returns[result.state]
    series = {year: dict(figures) for year, figures in reported.items()}
    for (year, figure), value in changes.items():
        series[year][figure] = value
    years = {year for year, _ in changes}
    sets = [
        _recalculated(each, result, reported, series)
        if years.intersection(each.base_years)
        else each
        for each in evidence.target_sets
    ]
    supposed = replace(evidence, returns={result.state: series}, target_sets=sets, doubts={})
    about = result.state, result.year, result.category, result.trace.readings
    other = method.assess_category(supposed, *about)
    if other.outcome is result.outcome:
        return None
    before, after = ([unit.limit.nrv for unit in each.trace.units] for each in (result, other))
    supposing = _in_words(changes)
    if before != after:
        supposing = say("outlook.nrv_follows", supposing=supposing)
    return OtherwiseIf(tuple(doubts), supposing, other.outcome)


def _in_words(changes: _Changes) -> str:
    said = [
        say("outlook.figure_is", figure=plain_name(figure), year=year, value=float(value))
        for (year, figure), value in changes.items()
    ]
    return say("outlook.supposing", figures=said)


def _at_stake(evidence: Evidence, result: Result) -> list[Doubt]:
    """The doubts that still stand, on the result's own figures or on those of its base years."""
    standing, series = evidence.doubts.get(result.state, ()), evidence.returns.get(result.state, {})
    held = method.in_force(evidence.target_sets, result.year)

    def is_in_base(doubt: Doubt) -> bool:
        if held is None or doubt.year not in held.base_years:
            return False
        used = (unit_figures(series[doubt.year], UNITS[each.unit]) for each in result.trace.units)
        return any(name in doubt.figures for names in used for name in names)

    def is_explained(doubt: Doubt) -> bool:
        """A part that is larger than its whole, since one of the two has slipped."""
        slipped = (d for d in standing if d.cause is Cause.POWER_OF_TEN and d.year == doubt.year)
        return doubt.cause is Cause.PART and any(d.figures[0] in doubt.figures for d in slipped)

    return [d for d in standing if (d in result.doubts or is_in_base(d)) and not is_explained(d)]


def doubts_that_matter(evidence: Evidence, result: Result) -> list[OtherwiseIf]:
    """Each of the state's own doubts is tried alone. If none matters so, all are tried together."""
    series, found = evidence.returns.get(result.state, {}), list[OtherwiseIf]()
    own = _at_stake(evidence, result)
    options = {each: tried for each in own if (tried := list(_alternatives(series, each)))}
    for doubt, alternatives in options.items():
        for changes in alternatives:
            if otherwise := _otherwise(evidence, result, [doubt], changes):
                found.append(otherwise)
                break
    if not found and len(options) > 1:
        together = {key: value for each in options.values() for key, value in each[0].items()}
        if otherwise := _otherwise(evidence, result, [*options], together):
            found.append(otherwise)
    return found


def by_doubt(found: Sequence[OtherwiseIf]) -> Iterator[tuple[Doubt, OtherwiseIf]]:
    return ((doubt, each) for each in found for doubt in each.doubts)


def mark(found: Sequence[OtherwiseIf]) -> str:
    return joined(found, "clauses") if found else ""
