"""How one result came about, from its trace and the standing of its year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from railcst.formats.countries import state_name
from railcst.method import (
    Accident,
    Action,
    Exclusion,
    ExclusionStatus,
    Outcome,
    Result,
    StepResult,
    is_member,
)
from railcst.method.results import EarlierYear, UnitTrace
from railcst.text import local
from railcst.text.language import is_english
from railcst.text.translation import spoken, tr, tr_later

from .reasons import reason as reason
from .words import (
    Section,
    name,
    number,
    per,
    rate,
    rates,
    readings_in_words,
    series_table,
    with_figure_names,
    years,
)

_COMPARISONS = {
    ("latest_observation", None): tr_later(
        "Unit {unit}: the latest observation cannot be worked out, because a figure is missing."
    ),
    ("mwa", None): tr_later(
        "Unit {unit}: the moving weighted average (MWA) cannot be worked out, because a figure is "
        "missing."
    ),
    ("mwa_after_exclusion", None): tr_later(
        "Unit {unit}: without that accident, the MWA cannot be worked out, because a figure is "
        "missing."
    ),
    ("latest_observation", "within"): tr_later(
        "Unit {unit}: the latest observation is {value}, within the limit, {limit}."
    ),
    ("latest_observation", "above"): tr_later(
        "Unit {unit}: the latest observation is {value}, above the limit, {limit}."
    ),
    ("mwa", "within"): tr_later(
        "Unit {unit}: the moving weighted average (MWA) is {value}, within the limit, {limit}."
    ),
    ("mwa", "above"): tr_later(
        "Unit {unit}: the moving weighted average (MWA) is {value}, above the limit, {limit}."
    ),
    ("mwa", "within tolerance"): tr_later(
        "Unit {unit}: the moving weighted average (MWA) is {value}, within the limit plus 20%, "
        "{limit}."
    ),
    ("mwa", "above tolerance"): tr_later(
        "Unit {unit}: the moving weighted average (MWA) is {value}, above the limit plus 20%, "
        "{limit}."
    ),
    ("mwa_after_exclusion", "within tolerance"): tr_later(
        "Unit {unit}: without that accident, the MWA is {value}, within the limit plus 20%, "
        "{limit}."
    ),
    ("mwa_after_exclusion", "above tolerance"): tr_later(
        "Unit {unit}: without that accident, the MWA is {value}, above the limit plus 20%, {limit}."
    ),
}
_EXCLUSIONS = {
    ExclusionStatus.EXCLUDED: tr_later("The recent accident is the worse one, so it is taken out."),
    ExclusionStatus.NOT_WORSE: tr_later("No recent accident is worse, so nothing is taken out."),
    ExclusionStatus.NO_YEARS: tr_later(
        "Every year of the window is a base year, so nothing is taken out."
    ),
    ExclusionStatus.AWAITED: tr_later(
        "The authority is asked for its worst accidents. Until both are known nothing is taken "
        "out, and the result is provisional."
    ),
    ExclusionStatus.INCONSISTENT: tr_later(
        "The recent accident has more casualties than its year's return. Until that is corrected "
        "nothing is taken out, and the result is provisional."
    ),
    ExclusionStatus.CLOSED: tr_later(
        "The Agency closed its request for the worst accidents without a usable answer, so "
        "nothing is taken out."
    ),
}
_NOT_ASKED = tr_later(
    "This year is before the first live year, so the authority is asked for its worst accidents "
    "only if step 3 of a live year depends on them. Until both are known nothing is taken out, "
    "and the result is provisional."
)
_EARLIER = {
    (True, True, False): tr_later("In {year} (as published) step 2 failed."),
    (True, True, True): tr_later(
        "In {year} (as published) step 2 failed, while the worst accidents were not known."
    ),
    (True, False, False): tr_later("In {year} (as published) step 2 did not fail."),
    (True, False, True): tr_later(
        "In {year} (as published) step 2 did not fail, while the worst accidents were not known."
    ),
    (False, True, False): tr_later("In {year} (not published, so worked out here) step 2 failed."),
    (False, True, True): tr_later(
        "In {year} (not published, so worked out here) step 2 failed, while the worst accidents "
        "were not known."
    ),
    (False, False, False): tr_later(
        "In {year} (not published, so worked out here) step 2 did not fail."
    ),
    (False, False, True): tr_later(
        "In {year} (not published, so worked out here) step 2 did not fail, while the worst "
        "accidents were not known."
    ),
}
"""By whether the year is published, failed step 2, and is provisional."""
_STEPS_3_AND_4 = {
    (StepResult.PASSED, StepResult.PASSED): tr_later("Step 3 passed and step 4 passed."),
    (StepResult.PASSED, StepResult.FAILED): tr_later("Step 3 passed and step 4 failed."),
    (StepResult.FAILED, StepResult.PASSED): tr_later("Step 3 failed and step 4 passed."),
    (StepResult.FAILED, StepResult.FAILED): tr_later("Step 3 failed and step 4 failed."),
    (StepResult.PASSED, None): tr_later("Step 3 passed and step 4 could not be decided."),
    (StepResult.FAILED, None): tr_later("Step 3 failed and step 4 could not be decided."),
}
_OWED_IN_THE_PAST = {
    Action.REPORT: tr_later(
        "This is a record of the past, so it opens no case. In a live year, a Member State would "
        "owe a report on the likely causes (Article 5(a))."
    ),
    Action.REPORT_AND_PLAN: tr_later(
        "This is a record of the past, so it opens no case. In a live year, a Member State would "
        "owe a report on the likely causes and, if appropriate, a safety enhancement plan "
        "(Article 5(b))."
    ),
}
_OWED = {
    Action.REPORT: tr_later(
        "The state owes the Commission a report on the likely causes (Article 5(a))."
    ),
    Action.REPORT_AND_PLAN: tr_later(
        "The state owes the Commission a report on the likely causes and, if appropriate, a "
        "safety enhancement plan (Article 5(b))."
    ),
}
_OWED_IF_MEMBER = {
    Action.REPORT: tr_later(
        "A Member State would owe a report on the likely causes (Article 5(a)). This state is not "
        "one."
    ),
    Action.REPORT_AND_PLAN: tr_later(
        "A Member State would owe a report on the likely causes and, if appropriate, a safety "
        "enhancement plan (Article 5(b)). This state is not one."
    ),
}


@dataclass(frozen=True)
class Standing:
    """What the trace does not tell of a result's year."""

    is_history: bool
    """It is before the first live year."""
    opens_cases: bool


def title(result: Result) -> str:
    return f"{state_name(result.state)}, {name(result.category)}, {result.year}"


def _limit(unit: UnitTrace) -> str:
    limit = unit.limit
    about = {
        "unit": unit.unit,
        "limit": rate(limit.value),
        "measure": per(unit.unit),
        "point": limit.point,
    }
    if limit.basis == "nrv":
        return tr("Unit {unit}: the limit is the NRV, {limit} {measure} (point {point}).", **about)
    if limit.value == limit.nrv:
        return tr(
            "Unit {unit}: the limit is the NRV, {limit} {measure}; no timetable can raise it.",
            **about,
        )
    about |= {"nrv": rate(limit.nrv), "cst": rate(limit.cst)}
    if limit.basis == "cst":
        return tr(
            "Unit {unit}: the limit is the CST, {limit} {measure}, because the NRV of {nrv} is "
            "above the CST of {cst} (point {point}).",
            **about,
        )
    return tr(
        "Unit {unit}: the limit is this year's value in the timetable, {limit} {measure}, because "
        "the NRV of {nrv} is above the CST of {cst} (point {point}).",
        **about,
    )


def _comparisons(result: Result, point: str, *subjects: str) -> Iterator[str]:
    against = "" if point == "3.2.2" else " tolerance"
    for unit in result.trace.units:
        for each in unit.comparisons:
            if each.point.startswith(point) and each.subject in subjects:
                if each.value is None:
                    yield tr(_COMPARISONS[each.subject, None], unit=unit.unit)
                    continue
                value, limit = rates(each.value, each.limit)
                side = "within" if each.result is StepResult.PASSED else "above"
                yield tr(
                    _COMPARISONS[each.subject, side + against],
                    unit=unit.unit,
                    value=value,
                    limit=limit,
                )


def _accident(accident: Accident | None) -> str:
    if accident is None:
        return tr("none")
    day = accident.date if is_english() else local.day(accident.date)
    return tr("{fwsi} FWSI, on {date}", fwsi=number(accident.fwsi(), 12), date=day)


def _exclusion(found: Exclusion, standing: Standing) -> Iterator[str]:
    known = (ExclusionStatus.EXCLUDED, ExclusionStatus.NOT_WORSE, ExclusionStatus.INCONSISTENT)
    if found.status in known:
        yield tr(
            "The worst accident of {years}: {accident}.",
            years=years(found.recent_years),
            accident=_accident(found.recent),
        )
        yield tr(
            "The worst of the base years, {years}: {accident}.",
            years=years(found.base_years),
            accident=_accident(found.base),
        )
    if found.status is ExclusionStatus.AWAITED and standing.is_history:
        yield tr(_NOT_ASKED)
    else:
        yield tr(_EXCLUSIONS[found.status])


def _earlier(each: EarlierYear) -> str:
    if each.basis == "no_target":
        return tr("{year} had no target. That counts as no failure.", year=each.year)
    if each.basis == "undecided":
        return tr(
            "In {year} step 2 could not be decided. That counts as no failure.", year=each.year
        )
    about = each.basis == "published", each.step2 is StepResult.FAILED, each.provisional
    return tr(_EARLIER[about], year=each.year)


def _step4(result: Result) -> Iterator[str]:
    test, window = result.trace.accident_test, result.trace.window
    assert test
    yield (
        tr(
            "Significant {figure}: {latest} in {year}, and {earlier} in {years} together.",
            figure=name(test.figure),
            latest=number(test.latest),
            year=window[-1],
            earlier=number(test.earlier),
            years=years(window[:-1]),
        )
    )
    if test.bound is not None:
        yield tr(
            "{year} had {times} times the train-km of those years together.",
            year=window[-1],
            times=number(test.scale),
        )
        yield tr("So chance alone explains up to {bound} accidents.", bound=number(test.bound))
    elif result.step4:
        yield tr("No accident at all is within every bound.")
    else:
        yield tr("The bound cannot be worked out, because a figure is missing.")


def _step(heading: str, point: str, result: StepResult | None, *lines: str) -> Section:
    said = {
        StepResult.PASSED: tr("{step}: passed", step=heading),
        StepResult.FAILED: tr("{step}: failed", step=heading),
        None: tr("{step}: could not be decided", step=heading),
    }
    return Section(said[result], lines, point, result=result)


def steps(result: Result, standing: Standing) -> Iterator[Section]:
    """Those that were reached."""
    trace = result.trace
    if not trace.units:
        return
    first = list(_comparisons(result, "3.2.2", "latest_observation", "mwa"))
    if len(trace.units) > 1:
        first.append(tr("One unit within its limit is enough (point 1.2.3)."))
    yield _step(tr("Step 1, the limit"), "3.2.2", result.step1, *first)
    if result.step1 is not StepResult.PASSED:
        yield _step(
            *(tr("Step 2, the 20% tolerance"), "3.2.3", result.step2),
            *_comparisons(result, "3.2.3", "mwa"),
            *(_exclusion(trace.exclusion, standing) if trace.exclusion else ()),
            *_comparisons(result, "3.2.3", "mwa_after_exclusion"),
        )
    if result.step3:
        earlier = [*map(_earlier, trace.earlier_years)] or [tr("There was no earlier assessment.")]
        yield _step(tr("Step 3, first time in three years"), "3.2.4", result.step3, *earlier)
        yield _step(tr("Step 4, the number of accidents"), "3.2.5", result.step4, *_step4(result))


def outcome(result: Result, standing: Standing) -> Section:
    if not result.trace.units and result.trace.target_set is None:
        lines = [
            tr("No set of targets is on record for {year}, so there is no limit.", year=result.year)
        ]
    elif not result.trace.units:
        lines = [tr("No NRV is on record, so there is no limit to compare with.")]
    elif result.note and result.action:
        lines = [
            tr(
                "Step 3 failed, and step 4 could not be decided: {note}.",
                note=with_figure_names(result.note),
            )
        ]
    elif result.note:
        lines = [tr("The figures do not decide it: {note}.", note=with_figure_names(result.note))]
    elif result.step3:
        lines = [tr(_STEPS_3_AND_4[result.step3, result.step4])]
    else:
        passed = 1 if result.step1 is StepResult.PASSED else 2
        lines = [tr("Step {step} passed, which ends the procedure.", step=passed)]
    if result.outcome is not Outcome.NOT_ASSESSABLE:
        lines.insert(0, spoken(reason(result)))
    if result.action and not standing.opens_cases:
        lines.append(tr(_OWED_IN_THE_PAST[result.action]))
    elif result.action and is_member(result.state, result.year):
        lines.append(tr(_OWED[result.action]))
    elif result.action:
        lines.append(tr(_OWED_IF_MEMBER[result.action]))
    if result.trace.awaits_accidents and standing.is_history:
        lines.append(
            tr(
                "It is provisional, because the state's worst accidents are not known. It may "
                "stay so: {year} is before the first live year, and they are asked for only if a "
                "live year depends on them.",
                year=result.year,
            )
        )
    elif result.trace.awaits_accidents:
        lines.append(tr("It is provisional until the state's worst accidents are known."))
    if earlier := result.trace.provisional_years:
        lines.append(
            tr(
                "Step 3 fails only through {years}, where the worst accidents were not known. So "
                "it is provisional until that is settled, and published again.",
                years=tr(" and ").join(map(str, earlier)),
            )
        )
    return Section(tr("Outcome: {outcome}", outcome=name(result.outcome)), tuple(lines), "3.1.5")


def observations(result: Result) -> Section:
    tables = []
    for unit in result.trace.units:
        caption = tr("Unit {unit}, {measure}", unit=unit.unit, measure=per(unit.unit))
        tables.append(series_table(caption, unit.observations, unit.average))
        if after := unit.observations_after_exclusion:
            caption = tr("{caption}, without the accident", caption=caption)
            tables.append(series_table(caption, after, unit.average_after_exclusion))
    lines = (
        tr(
            "The window is {years}. FWSI is the killed plus a tenth of the seriously injured. The "
            "nearer a year lies to the plain mean, the more weight it has.",
            years=years(result.trace.window),
        ),
        tr("The limits are those of the set {name}.", name=repr(result.trace.target_set)),
        *map(_limit, result.trace.units),
    )
    return Section(tr("Observations and limits"), lines, "3.3.1", tuple(tables))


def doubts(result: Result) -> Section:
    lines = (f"{each.state} {each.year}: {spoken(each.detail)}." for each in result.doubts)
    return Section(tr("Doubtful figures that it rests on"), tuple(lines))


def readings(result: Result) -> Section:
    fixed = tr(
        "The other readings are those of method version {version}.",
        version=result.trace.method_version,
    )
    return Section(tr("Readings"), (*readings_in_words(result.trace.readings), fixed))


def explain_result(
    result: Result, standing: Standing, target_sources: Sequence[str] = ()
) -> list[Section]:
    workings = [observations(result), *steps(result, standing)] if result.trace.units else []
    if target_sources:
        workings.insert(
            0, Section(tr("The targets that it rests on"), tuple(map(spoken, target_sources)))
        )
    if result.doubtful:
        workings.append(doubts(result))
    return [outcome(result, standing), *workings, readings(result)]
