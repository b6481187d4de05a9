"""The members' figures taken together (2.2.2), and the Union against its CSTs."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from .average import Average, average_of
from .exact import Exact
from .figures import HARMS
from .periods import window
from .states import UNION, members
from .targets import TargetSet
from .units import UNITS, Observation, Series, Unit, casualties, observe, unit_figures


@dataclass(frozen=True)
class EuropeanAverage:
    unit: str
    observations: tuple[Observation, ...]
    average: Average | None
    members: tuple[str, ...]
    left_out: tuple[str, ...]
    point: str = "2.2.2"


@dataclass(frozen=True)
class UnionResult:
    """For information only: the Decision attaches no action to it."""

    year: int
    unit: str
    cst: Exact | None
    within_cst: bool | None
    """Whether the latest observation or the MWA is at most the CST, as in step 1."""
    european: EuropeanAverage


def european_average(
    returns: Mapping[str, Series], unit: Unit, years: range, membership_year: int
) -> EuropeanAverage:
    def complete(state: str) -> bool:
        rows = (returns.get(state, {}).get(year, {}) for year in years)
        return all(name in row for row in rows for name in unit_figures(row, unit))

    expected = members(membership_year, returns)
    counted = tuple(filter(complete, expected))
    observations = []
    for year in years:
        rows = [returns[state][year] for state in counted]
        sums = {name: sum((row[name] for row in rows), Fraction(0)) for name in unit.bases}
        for harm in HARMS if rows else ():
            counts = (casualties(row, unit.category, harm) for row in rows)
            total = sum(filter(None, counts), Fraction(0))
            sums[f"{unit.category}_{harm}"] = sums[f"total_{harm}"] = total
        observations.append(observe(sums, unit, year))
    left_out = tuple(state for state in expected if state not in counted)
    return EuropeanAverage(
        unit.code, tuple(observations), average_of(observations), counted, left_out
    )


def compare_union(
    returns: Mapping[str, Series], targets: TargetSet | None, year: int
) -> tuple[UnionResult, ...]:
    results = []
    for unit in UNITS.values():
        european = european_average(returns, unit, window(year), year)
        cst = targets.value(UNION, unit.code, year) if targets else None
        latest, within = european.observations[-1].value, None
        if cst is not None and latest is not None and european.average:
            within = min(latest, european.average.value) <= cst
        results.append(UnionResult(year, unit.code, cst, within, european))
    return tuple(results)
