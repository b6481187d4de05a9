"""Why a result is acceptable, though its latest year had more casualties than the headroom."""

from collections.abc import Iterator

from railcst.advice.headroom import outlook_of
from railcst.method import Evidence, Outcome, Result, StepResult, assess_category
from railcst.method.results import UnitTrace
from railcst.text.translation import tr

from .words import number, per, rates, share


def _by_weight(unit: UnitTrace) -> Iterator[str]:
    passed = next(each for each in unit.comparisons if each.result is StepResult.PASSED)
    assert unit.average and passed.value is not None
    weight = share(float(unit.average.weights[-1] / sum(unit.average.weights)))
    average, limit = rates(passed.value, passed.limit)
    yield (
        tr(
            "The headroom ends just below the first value that fails, and a higher value can pass "
            "again. The further a year lies from the plain mean, the less weight it has in the "
            "moving weighted average (point 3.3.1)."
        )
    )
    yield (
        tr(
            "Here {year} has {weight} of the weight. So the average of unit {unit} is {average} "
            "{measure}, and up to {limit} passes.",
            year=unit.observations[-1].year,
            weight=weight,
            unit=unit.unit,
            average=average,
            measure=per(unit.unit),
            limit=limit,
        )
    )


def _causes(evidence: Evidence, result: Result) -> Iterator[str]:
    trace, about = result.trace, (result.state, result.year, result.category)
    latest, fwsi = trace.window[-1], trace.units[0].observations[-1].fwsi
    if assess_category(evidence, *about, trace.readings).trace.units != trace.units:
        yield (
            tr(
                "The figures or the targets have changed since this edition. The headroom rests "
                "on today's, so compare it with the draft."
            )
        )
    elif result.step2 is StepResult.FAILED:
        yield (
            tr(
                "The headroom covers only steps 1 and 2, and both failed. The result is "
                "acceptable because steps 3 and 4 both passed (points 3.2.4 and 3.2.5)."
            )
        )
    elif any(unit.average_after_exclusion for unit in trace.units):
        yield (
            tr(
                "The headroom counts every accident. Step 2 passed only after one exceptional "
                "accident was taken out (point 3.2.3)."
            )
        )
    else:
        traffic = evidence.returns[result.state][latest]
        actual = outlook_of(evidence, *about, trace.readings, traffic).headroom_fwsi
        if fwsi is not None and actual is not None and fwsi <= actual:
            yield (
                tr(
                    "The headroom assumes the traffic of {before}. At the real traffic of {year}, "
                    "it is {headroom} FWSI.",
                    before=latest - 1,
                    year=latest,
                    headroom=number(actual, 12),
                )
            )
        else:
            yield from _by_weight(next(filter(_passes, trace.units)))


def _passes(unit: UnitTrace) -> bool:
    return any(each.result is StepResult.PASSED for each in unit.comparisons)


def why_it_passes(evidence: Evidence, result: Result) -> tuple[str, ...]:
    """Empty unless the result is acceptable and above its headroom. `evidence` is today's."""
    if result.outcome is not Outcome.ACCEPTABLE:
        return ()
    latest = result.trace.units[0].observations[-1]
    about = result.state, result.year, result.category
    headroom = outlook_of(evidence, *about, result.trace.readings).headroom_fwsi
    if latest.fwsi is None or headroom is None or latest.fwsi <= headroom:
        return ()
    above = tr(
        "{year} had {fwsi} FWSI, which is above the headroom of {headroom}.",
        year=latest.year,
        fwsi=number(latest.fwsi, 12),
        headroom=number(headroom, 12),
    )
    return above, *_causes(evidence, result)
