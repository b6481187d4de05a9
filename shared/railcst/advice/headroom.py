"""How bad the year that is still to be reported can be, and still pass."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import floor

from railcst import method
from railcst.method import TOLERANCE, Category, Evidence, Figures, Readings, StepResult
from railcst.method.exact import Exact
from railcst.method.figures import SCALING_BASES
from railcst.method.readings import DEFAULT_READINGS
from railcst.method.tolerance import counted_accidents
from railcst.method.units import UNITS_OF, scaling_base
from railcst.text import Parameters, Worded, say

_MOST_TENTHS = 10**6
_CHUNK = 512


@dataclass(frozen=True)
class Outlook(Worded):
    text_field = "note"
    state: str
    category: Category
    headroom_fwsi: Exact | None
    """Every FWSI up to this, in steps of 0.1, passes step 1 or 2 without an exclusion."""
    allowed_accidents: int | None
    """The most accidents that step 4 would allow."""
    step3: StepResult | None
    """What step 3 would say, if step 2 failed."""
    year: int
    latest_year: int
    note: str = ""
    code: str = ""
    parameters: Parameters = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class _Unit:
    limit: Fraction
    earlier: list[int]
    """FWSI × 10; empty where the MWA cannot be worked out."""
    bases: list[Fraction]


def _most_tenths(units: list[_Unit]) -> int:
    """The MWA is not monotone, so every value is tried, upwards from what step 1 allows."""
    import numpy as np

    from ._vectors import average_within

    last = max(floor(10 * unit.limit * unit.bases[-1]) for unit in units)
    while last < _MOST_TENTHS:
        tried, passed = np.arange(last + 1, last + 1 + _CHUNK), np.zeros(_CHUNK, bool)
        for unit in (each for each in units if each.earlier):
            tenths = np.vstack([*(np.full(_CHUNK, each) for each in unit.earlier), tried])
            passed |= average_within(tenths, unit.bases, TOLERANCE * unit.limit)
        if not passed.all():
            return last + int(passed.argmin())
        last += _CHUNK
    return last


def outlook_of(
    evidence: Evidence,
    state: str,
    year: int,
    category: Category,
    readings: Readings = DEFAULT_READINGS,
    bases: Figures | None = None,
) -> Outlook:
    *before, latest = method.window(year)
    series, targets = evidence.returns.get(state, {}), method.in_force(evidence.target_sets, year)
    known = {**series.get(latest - 1, {}), **(bases or {})}
    assumed = {name: known[name] for name in SCALING_BASES if name in known}
    found = Outlook(state, category, None, None, None, year, latest)
    limits = {
        unit: limit.value
        for unit in UNITS_OF[category]
        if targets and (limit := targets.limit(state, unit.code, year, evidence.method_version))
    }
    if not limits:
        return replace(found, note=say("outlook.no_nrv" if targets else "outlook.no_set"))
    units = []
    for unit, value in limits.items():
        if base := scaling_base(assumed, unit):
            seen = [method.observe(series.get(each, {}), unit, each) for each in before]
            whole = all(each.value is not None for each in seen)
            earlier = [int(10 * (each.fwsi or 0)) for each in seen if whole]
            units.append(_Unit(value, earlier, [*(o.scaling_base or base for o in seen), base]))
    headroom = None
    note: str = say("outlook.no_scaling_base", year=latest - 1)
    if units:
        headroom, note = Fraction(most := _most_tenths(units), 10), ""
        if most >= _MOST_TENTHS:
            note = say("outlook.at_least")
        elif not any(unit.earlier for unit in units):
            note = say("outlook.only_latest")
    coming: Mapping[int, Figures] = {
        **series,
        latest: assumed | {counted_accidents(category): Fraction(0)},
    }
    return replace(
        found,
        headroom_fwsi=headroom,
        allowed_accidents=method.step4(coming, year, category, readings)[1].bound,
        step3=method.step3(evidence, state, year, category)[0],
        note=note,
    )


def outlook(
    evidence: Evidence,
    year: int,
    readings: Readings = DEFAULT_READINGS,
    bases: Mapping[str, Figures] | None = None,
) -> list[Outlook]:
    """`bases` replaces, by state, scaling bases of the year before."""
    return [
        outlook_of(evidence, state, year, category, readings, (bases or {}).get(state))
        for state in evidence.states
        for category in sorted(Category)
    ]
