"""The four steps of point 3.2, for one state, year and category."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from .accidents import Accident, Accidents, Exclusion, ExclusionStatus
from .average import average_of
from .evidence import Evidence
from .periods import earlier_assessments, window
from .readings import Readings
from .results import AccidentTest, Comparison, EarlierYear, StepResult, UnitTrace
from .targets import Limit, TargetSet, in_force
from .tolerance import accident_bound, counted_accidents
from .units import UNITS_OF, Category, Series, Unit, observe

TOLERANCE = Fraction(6, 5)


@dataclass(frozen=True)
class FirstSteps:
    """Steps 1 and 2; no units means that there is no NRV."""

    units: tuple[UnitTrace, ...] = ()
    step1: StepResult | None = None
    step2: StepResult | None = None
    exclusion: Exclusion | None = None

    @property
    def acceptable(self) -> bool:
        return StepResult.PASSED in (self.step1, self.step2)

    @property
    def awaits_accidents(self) -> bool:
        return bool(self.exclusion and self.exclusion.is_open)


def _compare(point: str, subject: str, value: Fraction | None, limit: Fraction) -> Comparison:
    result = None if value is None else StepResult.PASSED if value <= limit else StepResult.FAILED
    return Comparison(point, subject, value, limit, result)


def _either(comparisons: Iterable[Comparison]) -> StepResult | None:
    """One pass is enough (1.2.3, 3.2.2); failing takes every comparison."""
    results = [comparison.result for comparison in comparisons]
    return (
        StepResult.PASSED
        if StepResult.PASSED in results
        else None
        if None in results
        else StepResult.FAILED
    )


def _step1(series: Series, unit: Unit, limit: Limit, years: range) -> UnitTrace:
    observations = tuple(observe(series.get(year, {}), unit, year) for year in years)
    average = average_of(observations)
    comparisons = (
        _compare("3.2.2(a)", "latest_observation", observations[-1].value, limit.value),
        _compare("3.2.2(b)", "mwa", average.value if average else None, limit.value),
    )
    return UnitTrace(unit.code, limit, observations, average, comparisons)


def _step2(unit: UnitTrace, subject: str, mwa: Fraction | None) -> UnitTrace:
    comparison = _compare("3.2.3", subject, mwa, TOLERANCE * unit.limit.value)
    return replace(unit, comparisons=(*unit.comparisons, comparison))


def _without(unit: UnitTrace, accident: Accident, category: Category) -> UnitTrace:
    observations = []
    for each in unit.observations:
        if each.year == accident.date.year and each.fwsi is not None:
            left = each.fwsi - accident.fwsi(category)
            each = replace(each, fwsi=left, value=each.scaling_base and left / each.scaling_base)
        observations.append(each)
    average = average_of(observations)
    unit = replace(
        unit, observations_after_exclusion=tuple(observations), average_after_exclusion=average
    )
    return _step2(unit, "mwa_after_exclusion", average.value if average else None)


def _exclusion(
    evidence: Evidence, targets: TargetSet, state: str, year: int, category: Category
) -> Exclusion:
    base_years = tuple(targets.base_years)
    recent_years = tuple(each for each in window(year) if each not in base_years)
    known = evidence.accidents.get(state, Accidents())
    recent, base = (
        known.worst_in_view(years, evidence.returns.get(state, {}))
        if evidence.method.accidents_need_period_in_view
        else known.worst(years)
        for years in (recent_years, base_years)
    )
    if not recent_years:
        return Exclusion(ExclusionStatus.NO_YEARS, recent_years, base_years)
    if recent is None or base is None:
        status = ExclusionStatus.AWAITED
    elif recent.worst is None or (base.worst and recent.worst.fwsi() <= base.worst.fwsi()):
        status = ExclusionStatus.NOT_WORSE
    else:
        reported = evidence.returns.get(state, {}).get(recent.worst.date.year, {})
        # Taking out more than the year holds would invent a negative risk.
        impossible = recent.worst.excess(reported, [category])
        status = ExclusionStatus.INCONSISTENT if impossible else ExclusionStatus.EXCLUDED
    found = Exclusion(
        status,
        recent_years,
        base_years,
        recent.worst if recent else None,
        base.worst if base else None,
    )
    if found.is_open and evidence.is_closed(state, year, category):
        return replace(found, status=ExclusionStatus.CLOSED)
    return found


def first_steps(evidence: Evidence, state: str, year: int, category: Category) -> FirstSteps:
    years, series = window(year), evidence.returns.get(state, {})
    targets = in_force(evidence.target_sets, year)
    units = tuple(
        _step1(series, unit, limit, years)
        for unit in UNITS_OF[category]
        if targets and (limit := targets.limit(state, unit.code, year, evidence.method_version))
    )
    if not units or not targets:
        return FirstSteps()
    step1 = _either(comparison for unit in units for comparison in unit.comparisons)
    if step1 is StepResult.PASSED:
        return FirstSteps(units, step1)

    units = tuple(_step2(u, "mwa", u.average.value if u.average else None) for u in units)
    step2 = _either(unit.comparisons[-1] for unit in units)
    if step2 is StepResult.PASSED or not any(unit.average for unit in units):
        return FirstSteps(units, step1, step2)

    exclusion = _exclusion(evidence, targets, state, year, category)
    if exclusion.status is ExclusionStatus.EXCLUDED and exclusion.recent:
        units = tuple(_without(unit, exclusion.recent, category) for unit in units)
        return FirstSteps(units, step1, _either(u.comparisons[-1] for u in units), exclusion)
    # Only a failed step 2 asks for accidents; an undecided one does not.
    return FirstSteps(units, step1, step2, exclusion if step2 is StepResult.FAILED else None)


def _earlier_year(evidence: Evidence, state: str, year: int, category: Category) -> EarlierYear:
    key = state, year, category
    if key in evidence.published_step2:
        step2, basis = evidence.published_step2[key], "published"
        awaits = key in evidence.published_provisional
    else:
        steps = first_steps(evidence, state, year, category)
        decided = steps.acceptable or steps.step2
        basis = "worked_out" if decided else "undecided" if steps.units else "no_target"
        step2, awaits = steps.step2, steps.awaits_accidents
    provisional = awaits and evidence.method.step3_can_be_provisional
    return EarlierYear(year, step2, basis, provisional=provisional)


def step3(
    evidence: Evidence, state: str, year: int, category: Category
) -> tuple[StepResult, tuple[EarlierYear, ...]]:
    history = tuple(_earlier_year(evidence, state, y, category) for y in earlier_assessments(year))
    failed = any(each.step2 is StepResult.FAILED for each in history)
    return StepResult.FAILED if failed else StepResult.PASSED, history


def step4(
    series: Series, year: int, category: Category, readings: Readings
) -> tuple[StepResult | None, AccidentTest]:
    figure = counted_accidents(category)
    *before, last = (series.get(each, {}) for each in window(year))
    latest = int(last[figure]) if figure in last else None
    earlier = scale = bound = None
    if all(figure in row for row in before):
        earlier = int(sum(row[figure] for row in before))
    if all(row.get("train_km") for row in (*before, last)):
        scale = Fraction(last["train_km"], sum(row["train_km"] for row in before))
    if earlier is not None and scale is not None:
        bound = accident_bound(earlier, scale, readings)
    test = AccidentTest(figure, latest, earlier, scale, bound)
    if latest == 0:  # Within every bound, whatever else is missing.
        return StepResult.PASSED, test
    if latest is None or bound is None:
        return None, test
    return StepResult.PASSED if latest <= bound else StepResult.FAILED, test
