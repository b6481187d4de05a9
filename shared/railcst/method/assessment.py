"""From the four steps to an outcome (3.1.5) and its Article 5 action."""

from collections.abc import Iterable
from dataclasses import replace

from railcst.text import say

from . import _steps
from .doubts import Doubt
from .evidence import Evidence
from .periods import window
from .readings import DEFAULT_READINGS, Readings
from .results import Action, Outcome, Result, StepResult, Trace
from .states import UNION
from .targets import in_force
from .units import UNITS, Category, Series, missing_figures, unit_figures

_BY_FAILURES = (
    (Outcome.ACCEPTABLE, None),
    (Outcome.POSSIBLE_DETERIORATION, Action.REPORT),
    (Outcome.PROBABLE_DETERIORATION, Action.REPORT_AND_PLAN),
)


def outcome_of(step3: StepResult, step4: StepResult) -> tuple[Outcome, Action | None]:
    return _BY_FAILURES[(step3, step4).count(StepResult.FAILED)]


def figures_used(series: Series, trace: Trace, year: int) -> tuple[str, ...]:
    """The figures of one year that a result with this trace rests on."""
    looked_back = [each.year for each in trace.earlier_years]
    if not any(year in years for years in (trace.window, *map(window, looked_back))):
        return ()
    row = series.get(year, {})
    names = [name for unit in trace.units for name in unit_figures(row, UNITS[unit.unit])]
    if trace.accident_test and year in trace.window:
        names += [trace.accident_test.figure, "train_km"]
    return tuple(dict.fromkeys(names))


def _doubts(evidence: Evidence, state: str, year: int, trace: Trace) -> tuple[Doubt, ...]:
    series = evidence.returns.get(state, {})
    found = [
        doubt
        for doubt in evidence.doubts.get(state, ())
        if set(doubt.figures).intersection(figures_used(series, trace, doubt.year))
    ]
    targets = in_force(evidence.target_sets, year)
    for unit in trace.units:
        holder = state if unit.limit.basis == "nrv" else UNION
        if targets and (target := targets.target(holder, unit.unit, year)):
            found += target.doubts
    return tuple(dict.fromkeys(found))


def assess_category(
    evidence: Evidence,
    state: str,
    year: int,
    category: Category,
    readings: Readings = DEFAULT_READINGS,
) -> Result:
    category, years = Category(category), tuple(window(year))
    series, targets = evidence.returns.get(state, {}), in_force(evidence.target_sets, year)
    first = _steps.first_steps(evidence, state, year, category)
    name, version = targets.name if targets else None, evidence.method_version
    trace = Trace(years, readings, name, first.units, first.exclusion, method_version=version)
    outcome = Outcome.ACCEPTABLE if first.acceptable else Outcome.NOT_ASSESSABLE
    step3 = step4 = action = None
    if first.step2 is StepResult.FAILED:
        step3, history = _steps.step3(evidence, state, year, category)
        step4, test = _steps.step4(series, year, category, readings)
        trace = replace(trace, earlier_years=history, accident_test=test)
        if step4:
            outcome, action = outcome_of(step3, step4)
        elif step3 is StepResult.FAILED and evidence.method.failed_step3_owes_report:
            outcome, action = outcome_of(step3, StepResult.PASSED)
    may_yet_be_probable = action is not None and step4 is None

    missing = tuple(
        name
        for each in (years if first.units else ())
        for name in missing_figures(series.get(each, {}), figures_used(series, trace, each), each)
    )
    note = ""
    if not first.units:
        note = say("result.no_nrv" if targets else "result.no_targets")
    elif outcome is Outcome.NOT_ASSESSABLE:
        code = "result.at_least_possible" if step3 is StepResult.FAILED else "result.missing"
        note = say(code, missing=missing)
    elif may_yet_be_probable:
        note = say("result.may_become_probable", missing=missing)
    doubts = _doubts(evidence, state, year, trace) if first.units else ()
    return Result(
        year=year,
        state=state,
        category=category,
        outcome=outcome,
        provisional=trace.awaits_accidents or bool(trace.provisional_years) or may_yet_be_probable,
        step1=first.step1,
        step2=first.step2,
        step3=step3,
        step4=step4,
        action=action,
        note=note,
        doubtful=bool(doubts),
        missing=missing,
        doubts=doubts,
        trace=trace,
    )


def assess_state(
    evidence: Evidence, state: str, year: int, readings: Readings = DEFAULT_READINGS
) -> tuple[Result, ...]:
    return tuple(assess_category(evidence, state, year, c, readings) for c in sorted(Category))


def assess(
    evidence: Evidence, years: Iterable[int], readings: Readings = DEFAULT_READINGS
) -> list[Result]:
    """Every state and category, ordered by year, state and category."""
    states = evidence.states
    return [r for year in years for s in states for r in assess_state(evidence, s, year, readings)]
