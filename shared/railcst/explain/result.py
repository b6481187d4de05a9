"""How one result came about, from its trace and the standing of its year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from railcst.formats.countries import state_name
from railcst.method import (
    Accident,
    Exclusion,
    ExclusionStatus,
    Outcome,
    Result,
    StepResult,
    is_member,
)
from railcst.method.results import EarlierYear, UnitTrace

from .reasons import reason as reason
from .words import (
    ACTIONS,
    Section,
    name,
    number,
    per,
    rate,
    rates,
    readings_in_words,
    series_table,
    years,
)

_SUBJECTS = {
    "latest_observation": "the latest observation",
    "mwa": "the moving weighted average (MWA)",
    "mwa_after_exclusion": "without that accident, the MWA",
}
_EXCLUSIONS = {
    ExclusionStatus.EXCLUDED: "The recent accident is the worse one, so it is taken out.",
    ExclusionStatus.NOT_WORSE: "No recent accident is worse, so nothing is taken out.",
    ExclusionStatus.NO_YEARS: "Every year of the window is a base year, so nothing is taken out.",
    ExclusionStatus.AWAITED: "The authority is asked for its worst accidents. Until both are "
    "known nothing is taken out, and the result is provisional.",
    ExclusionStatus.INCONSISTENT: "The recent accident has more casualties than its year's return. "
    "Until that is corrected nothing is taken out, and the result is provisional.",
    ExclusionStatus.CLOSED: "The Agency closed its request for the worst accidents without a "
    "usable answer, so nothing is taken out.",
}
_NOT_ASKED = (
    "This year is before the first live year, so the authority is asked for its worst accidents "
    "only if step 3 of a live year depends on them. Until both are known nothing is taken out, "
    "and the result is provisional."
)
_SAID = {StepResult.PASSED: "passed", StepResult.FAILED: "failed", None: "could not be decided"}


@dataclass(frozen=True)
class Standing:
    """What the trace does not tell of a result's year."""

    is_history: bool
    """It is before the first live year."""
    opens_cases: bool


def title(result: Result) -> str:
    return f"{state_name(result.state)}, {name(result.category)}, {result.year}"


def _limit(unit: UnitTrace) -> str:
    limit, start = unit.limit, f"Unit {unit.unit}: the limit is"
    if limit.basis == "nrv":
        return f"{start} the NRV, {rate(limit.value)} {per(unit.unit)} (point {limit.point})."
    if limit.value == limit.nrv:
        return f"{start} the NRV, {rate(limit.nrv)} {per(unit.unit)}; no timetable can raise it."
    basis = "the CST" if limit.basis == "cst" else "this year's value in the timetable"
    return (
        f"{start} {basis}, {rate(limit.value)} {per(unit.unit)}, because the NRV of "
        f"{rate(limit.nrv)} is above the CST of {rate(limit.cst)} (point {limit.point})."
    )


def _comparisons(result: Result, point: str, *subjects: str) -> Iterator[str]:
    against = "the limit" if point == "3.2.2" else "the limit plus 20%"
    for unit in result.trace.units:
        for each in unit.comparisons:
            if each.point.startswith(point) and each.subject in subjects:
                start = f"Unit {unit.unit}: {_SUBJECTS[each.subject]}"
                if each.value is None:
                    yield f"{start} cannot be worked out, because a figure is missing."
                    continue
                value, limit = rates(each.value, each.limit)
                side = "within" if each.result is StepResult.PASSED else "above"
                yield f"{start} is {value}, {side} {against}, {limit}."


def _accident(accident: Accident | None) -> str:
    return f"{number(accident.fwsi(), 12)} FWSI, on {accident.date}" if accident else "none"


def _exclusion(found: Exclusion, standing: Standing) -> Iterator[str]:
    known = (ExclusionStatus.EXCLUDED, ExclusionStatus.NOT_WORSE, ExclusionStatus.INCONSISTENT)
    if found.status in known:
        yield f"The worst accident of {years(found.recent_years)}: {_accident(found.recent)}."
        yield f"The worst of the base years, {years(found.base_years)}: {_accident(found.base)}."
    if found.status is ExclusionStatus.AWAITED and standing.is_history:
        yield _NOT_ASKED
    else:
        yield _EXCLUSIONS[found.status]


def _earlier(each: EarlierYear) -> str:
    if each.basis == "no_target":
        return f"{each.year} had no target. That counts as no failure."
    if each.basis == "undecided":
        return f"In {each.year} step 2 could not be decided. That counts as no failure."
    how = "as published" if each.basis == "published" else "not published, so worked out here"
    said = "failed" if each.step2 is StepResult.FAILED else "did not fail"
    if each.provisional:
        said += ", while the worst accidents were not known"
    return f"In {each.year} ({how}) step 2 {said}."


def _step4(result: Result) -> Iterator[str]:
    test, window = result.trace.accident_test, result.trace.window
    assert test
    yield (
        f"Significant {name(test.figure)}: {number(test.latest)} in {window[-1]}, "
        f"and {number(test.earlier)} in {years(window[:-1])} together."
    )
    if test.bound is not None:
        yield f"{window[-1]} had {number(test.scale)} times the train-km of those years together."
        yield f"So chance alone explains up to {number(test.bound)} accidents."
    elif result.step4:
        yield "No accident at all is within every bound."
    else:
        yield "The bound cannot be worked out, because a figure is missing."


def _step(heading: str, point: str, result: StepResult | None, *lines: str) -> Section:
    return Section(f"{heading}: {_SAID[result]}", lines, point, result=result)


def steps(result: Result, standing: Standing) -> Iterator[Section]:
    """Those that were reached."""
    trace = result.trace
    if not trace.units:
        return
    first = list(_comparisons(result, "3.2.2", "latest_observation", "mwa"))
    if len(trace.units) > 1:
        first.append("One unit within its limit is enough (point 1.2.3).")
    yield _step("Step 1, the limit", "3.2.2", result.step1, *first)
    if result.step1 is not StepResult.PASSED:
        yield _step(
            *("Step 2, the 20% tolerance", "3.2.3", result.step2),
            *_comparisons(result, "3.2.3", "mwa"),
            *(_exclusion(trace.exclusion, standing) if trace.exclusion else ()),
            *_comparisons(result, "3.2.3", "mwa_after_exclusion"),
        )
    if result.step3:
        earlier = [*map(_earlier, trace.earlier_years)] or ["There was no earlier assessment."]
        yield _step("Step 3, first time in three years", "3.2.4", result.step3, *earlier)
        yield _step("Step 4, the number of accidents", "3.2.5", result.step4, *_step4(result))


def outcome(result: Result, standing: Standing) -> Section:
    if not result.trace.units and result.trace.target_set is None:
        lines = [f"No set of targets is on record for {result.year}, so there is no limit."]
    elif not result.trace.units:
        lines = ["No NRV is on record, so there is no limit to compare with."]
    elif result.note and result.action:
        lines = [f"Step 3 failed, and step 4 could not be decided: {name(result.note)}."]
    elif result.note:
        lines = [f"The figures do not decide it: {name(result.note)}."]
    elif result.step3:
        lines = [f"Step 3 {_SAID[result.step3]} and step 4 {_SAID[result.step4]}."]
    else:
        passed = 1 if result.step1 is StepResult.PASSED else 2
        lines = [f"Step {passed} passed, which ends the procedure."]
    if result.outcome is not Outcome.NOT_ASSESSABLE:
        lines.insert(0, reason(result))
    if result.action and not standing.opens_cases:
        lines.append(
            "This is a record of the past, so it opens no case. In a live year, a Member State "
            f"would owe {ACTIONS[result.action]}."
        )
    elif result.action and is_member(result.state, result.year):
        lines.append(f"The state owes the Commission {ACTIONS[result.action]}.")
    elif result.action:
        lines.append(f"A Member State would owe {ACTIONS[result.action]}. This state is not one.")
    if result.trace.awaits_accidents and standing.is_history:
        lines.append(
            "It is provisional, because the state's worst accidents are not known. It may stay "
            f"so: {result.year} is before the first live year, and they are asked for only if a "
            "live year depends on them."
        )
    elif result.trace.awaits_accidents:
        lines.append("It is provisional until the state's worst accidents are known.")
    if earlier := result.trace.provisional_years:
        lines.append(
            f"Step 3 fails only through {' and '.join(map(str, earlier))}, where the worst "
            "accidents were not known. So it is provisional until that is settled, and published "
            "again."
        )
    return Section(f"Outcome: {name(result.outcome)}", tuple(lines), "3.1.5")


def observations(result: Result) -> Section:
    tables = []
    for unit in result.trace.units:
        caption = f"Unit {unit.unit}, {per(unit.unit)}"
        tables.append(series_table(caption, unit.observations, unit.average))
        if after := unit.observations_after_exclusion:
            caption += ", without the accident"
            tables.append(series_table(caption, after, unit.average_after_exclusion))
    lines = (
        f"The window is {years(result.trace.window)}. FWSI is the killed plus a tenth of the "
        "seriously injured. The nearer a year lies to the plain mean, the more weight it has.",
        f"The limits are those of the set {result.trace.target_set!r}.",
        *map(_limit, result.trace.units),
    )
    return Section("Observations and limits", lines, "3.3.1", tuple(tables))


def doubts(result: Result) -> Section:
    lines = (f"{each.state} {each.year}: {each.detail}." for each in result.doubts)
    return Section("Doubtful figures that it rests on", tuple(lines))


def readings(result: Result) -> Section:
    fixed = f"The other readings are those of method version {result.trace.method_version}."
    return Section("Readings", (*readings_in_words(result.trace.readings), fixed))


def explain_result(
    result: Result, standing: Standing, target_sources: Sequence[str] = ()
) -> list[Section]:
    workings = [observations(result), *steps(result, standing)] if result.trace.units else []
    if target_sources:
        workings.insert(0, Section("The targets that it rests on", tuple(target_sources)))
    if result.doubtful:
        workings.append(doubts(result))
    return [outcome(result, standing), *workings, readings(result)]
