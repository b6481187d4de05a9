"""Calculating NRVs (2.1) and deriving CSTs from them (2.2)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from railcst.text import say

from .average import Average, average_of
from .doubts import Doubt
from .exact import significant
from .periods import base_years
from .states import UNION
from .targets import Target, TargetSet
from .union import EuropeanAverage, european_average
from .units import UNITS, Observation, Series, Unit, missing_figures, observe, unit_figures

MOST_ZERO_YEARS = 2


@dataclass(frozen=True)
class NrvTrace:
    state: str
    unit: str
    observations: tuple[Observation, ...]
    zero_years: int
    average: Average | None
    missing: tuple[str, ...]
    point: str


@dataclass(frozen=True)
class Proposal:
    year: int
    rule: str
    target_set: TargetSet
    nrvs: tuple[NrvTrace, ...]
    european: tuple[EuropeanAverage, ...]


def _nrv(
    state: str, series: Series, unit: Unit, years: range, doubts: Iterable[Doubt]
) -> tuple[Target, NrvTrace]:
    rows = {year: series.get(year, {}) for year in years}
    used = {year: unit_figures(row, unit) for year, row in rows.items()}
    observations = tuple(observe(row, unit, year) for year, row in rows.items())
    missing = tuple(m for year in years for m in missing_figures(rows[year], used[year], year))
    zeros = sum(observation.fwsi == 0 for observation in observations)
    average = average_of(observations) if zeros <= MOST_ZERO_YEARS else None
    if average:
        doubted = tuple(d for d in doubts if set(d.figures).intersection(used.get(d.year, ())))
        value = significant(average.value)
        target, point = Target(state, unit.code, value, "calculated", doubts=doubted), "2.1.1(c)"
    elif missing:
        target, point = Target(state, unit.code, None, "missing_data"), "2.1.1(a)"
    else:
        target, point = Target(state, unit.code, None, "needs_discretion"), "2.1.1(d)"
    return target, NrvTrace(state, unit.code, observations, zeros, average, missing, point)


def _cst(european: EuropeanAverage, nrvs: Mapping[tuple[str, str], Target]) -> Target:
    """The lower of the highest member's NRV and ten times the European average (2.2.1)."""
    unit, states = european.unit, sorted((*european.members, *european.left_out))
    held = (nrvs[state, unit] for state in states if (state, unit) in nrvs)
    values = {nrv.state: nrv.value for nrv in held if nrv.value is not None}
    lacking = tuple(state for state in states if state not in values)
    if not values:
        return Target(UNION, unit, None, "missing_data", lacking=lacking)
    highest = max(values, key=values.__getitem__)
    if european.average and (ceiling := significant(10 * european.average.value)) < values[highest]:
        return Target(UNION, unit, ceiling, "ten_times_average", lacking=lacking)
    doubts = nrvs[highest, unit].doubts
    return Target(UNION, unit, values[highest], "highest_nrv", lacking=lacking, doubts=doubts)


def _with_csts(nrvs: Iterable[Target], european: Iterable[EuropeanAverage]) -> tuple[Target, ...]:
    held = {(nrv.state, nrv.unit): nrv for nrv in nrvs if nrv.state != UNION}
    targets = [*held.values(), *(_cst(average, held) for average in european)]
    return tuple(sorted(targets, key=lambda t: (t.unit, t.state == UNION, t.state)))


def propose_targets(
    returns: Mapping[str, Series],
    year: int,
    *,
    name: str | None = None,
    doubts: Mapping[str, Iterable[Doubt]] | None = None,
) -> Proposal:
    """The set that the method gives in `year`, with its gaps and its workings."""
    years = base_years(year)
    worked = [
        _nrv(state, returns[state], unit, years, (doubts or {}).get(state, ()))
        for unit in UNITS.values()
        for state in sorted(returns)
    ]
    european = tuple(european_average(returns, unit, years, year) for unit in UNITS.values())
    targets = _with_csts((target for target, _ in worked), european)
    rule = say("method.rule", point="2.3.1")
    if year not in (2009, 2011):
        followed = 2009 if year < 2011 else 2011
        rule = say("method.rule_extended", point="2.3.1", year=year, followed=followed)
    target_set = TargetSet(name or str(year), years[0], years[-1], year + 1, targets)
    return Proposal(year, rule, target_set, tuple(trace for _, trace in worked), european)


def with_discretion(
    target_set: TargetSet,
    european: Iterable[EuropeanAverage],
    state: str,
    unit: str,
    value: Fraction,
    consultation: str,
) -> TargetSet:
    """The set with one discretionary NRV (2.1.1(d)); the CSTs follow."""
    nrv = Target(state, unit, value, "discretionary", consultation)
    return replace(target_set, targets=_with_csts((*target_set.targets, nrv), european))
