"""Why a result has its outcome, in a few words."""

from collections.abc import Sequence
from typing import TypedDict

from railcst.method import Outcome, Result, StepResult, TargetSet
from railcst.method.results import Comparison, UnitTrace
from railcst.text import Message, joined, say

from . import sources
from .words import number

_FAR = 2
"""From so many times the limit, a reader is told how far above it a value is."""


def _passed(unit: UnitTrace) -> list[Comparison]:
    return [each for each in unit.comparisons if each.result is StepResult.PASSED]


def _despite(failed: Comparison, if_near: str, if_far: str) -> Message:
    if failed.value and failed.limit and failed.value >= _FAR * failed.limit:
        return say(if_far, times=number(failed.value / failed.limit, 2))
    return say(if_near)


def _of_unit(unit: UnitTrace) -> Message:
    """Of one that passes step 1 or 2."""
    latest, average, *_ = unit.comparisons
    if latest.result is StepResult.PASSED:
        if average.result is StepResult.FAILED:
            return _despite(average, "reason.latest_within", "reason.latest_within_far")
        return say("reason.both_within" if average.result else "reason.latest_alone")
    if average.result is StepResult.PASSED:
        return _despite(latest, "reason.average_within", "reason.average_within_far")
    return say("reason.after_exclusion" if unit.average_after_exclusion else "reason.tolerated")


def _of_steps_3_and_4(result: Result) -> Message:
    rose = result.step4 is StepResult.FAILED
    if result.step3 is StepResult.FAILED:
        return say("reason.again_and_accidents_rose" if rose else "reason.again")
    return say("reason.accidents_rose" if rose else "reason.first_time")


def reason(result: Result) -> Message:
    if result.outcome is Outcome.NOT_ASSESSABLE:
        return say("reason.missing" if result.trace.units else "reason.no_nrv")
    if result.step3:
        return _of_steps_3_and_4(result)
    best = max(result.trace.units, key=lambda unit: len(_passed(unit)))
    said = _of_unit(best)
    if not all(map(_passed, result.trace.units)):
        return joined([say("reason.one_unit", unit=best.unit), said], "sentences")
    if all(_of_unit(unit) == said for unit in result.trace.units):
        return said
    return joined([say("reason.every_unit", unit=best.unit), said], "sentences")


def could_mislead(result: Result) -> bool:
    """It is acceptable, though one of its values is above the limit, or is missing."""
    compared = (each for unit in result.trace.units for each in unit.comparisons)
    is_plain = all(each.result is StepResult.PASSED for each in compared)
    return result.outcome is Outcome.ACCEPTABLE and not is_plain


class Grounds(TypedDict):
    """What goes beside a verdict, in the API and in the command's JSON."""

    why: str
    qualified_pass: bool
    target_sources: tuple[str, ...]


def grounds(result: Result, target_sets: Sequence[TargetSet]) -> Grounds:
    return Grounds(
        why=reason(result),
        qualified_pass=could_mislead(result),
        target_sources=tuple(sources.of_result(result, target_sets)),
    )
