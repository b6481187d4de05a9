"""Whether an outcome hangs on a doubtful figure."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import median_low

from railcst import method
from railcst.method import UNITS, Doubt, Evidence, Outcome, Result, Series, Target, TargetSet
from railcst.method.average import average_of
from railcst.method.doubts import PLAUSIBLE, REACH, Cause
from railcst.method.exact import significant
from railcst.method.units import plain_name

COLUMN = "doubt_matters"
_Changes = Mapping[tuple[int, str], Fraction]
"""By year and figure."""


@dataclass(frozen=True)
class OtherwiseIf:
    """The outcome with the plausible alternative to one doubt, or to several together."""

    doubts: tuple[Doubt, ...]
    supposing: str
    outcome: Outcome

    def __str__(self) -> str:
        return f"{self.outcome} if {self.supposing}"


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
    if doubt.cause is Cause.SUM:
        yield {(year, first): sum((series[year][each] for each in doubt.figures[1:]), Fraction(0))}
    elif doubt.cause is Cause.POWER_OF_TEN:
        yield from ({(year, first): each} for each in _unslipped(series, year, first))
    elif level := _around(series, year, first, 2):
        yield {(year, first): median_low(level)}
    if doubt.cause is Cause.PART:
        *parts, whole = doubt.figures
        yield {(year, whole): sum((series[year][each] for each in parts), Fraction(0))}


def _recalculated(
    held: TargetSet, state: str, series: Series, doubts: Sequence[Doubt]
) -> TargetSet:
    """A doubt in the base years is one on the NRV."""

    def again(target: Target) -> Target:
        if target.state != state or not set(doubts).intersection(target.doubts):
            return target
        unit = UNITS[target.unit]
        average = average_of(method.observe(series.get(y, {}), unit, y) for y in held.base_years)
        return replace(target, value=significant(average.value)) if average else target

    return replace(held, targets=tuple(map(again, held.targets)))


def _outcome_with(
    evidence: Evidence, result: Result, doubts: Sequence[Doubt], changes: _Changes
) -> Outcome:
    series = {year: dict(figures) for year, figures in evidence.returns[result.state].items()}
    for (year, figure), value in changes.items():
        series[year][figure] = value
    years = {each.year for each in doubts}
    sets = [
        _recalculated(each, result.state, series, doubts)
        if years.intersection(each.base_years)
        else each
        for each in evidence.target_sets
    ]
    supposed = replace(evidence, returns={result.state: series}, target_sets=sets, doubts={})
    about = result.state, result.year, result.category, result.trace.readings
    return method.assess_category(supposed, *about).outcome


def _in_words(changes: _Changes) -> str:
    return " and ".join(
        f"{plain_name(figure)} of {year} is {float(value):,.12g}"
        for (year, figure), value in changes.items()
    )


def doubts_that_matter(evidence: Evidence, result: Result) -> list[OtherwiseIf]:
    """Each of the state's own doubts is tried alone. If none matters so, all are tried together."""
    series, found = evidence.returns.get(result.state, {}), list[OtherwiseIf]()
    own = (each for each in result.doubts if each.state == result.state)
    options = {each: tried for each in own if (tried := list(_alternatives(series, each)))}
    for doubt, alternatives in options.items():
        for changes in alternatives:
            if (outcome := _outcome_with(evidence, result, [doubt], changes)) is not result.outcome:
                found.append(OtherwiseIf((doubt,), _in_words(changes), outcome))
                break
    if not found and len(options) > 1:
        together = {key: value for each in options.values() for key, value in each[0].items()}
        if (outcome := _outcome_with(evidence, result, [*options], together)) is not result.outcome:
            found.append(OtherwiseIf(tuple(options), _in_words(together), outcome))
    return found


def by_doubt(found: Sequence[OtherwiseIf]) -> Iterator[tuple[Doubt, OtherwiseIf]]:
    return ((doubt, each) for each in found for doubt in each.doubts)


def mark(found: Sequence[OtherwiseIf]) -> str:
    return "; ".join(map(str, found))
