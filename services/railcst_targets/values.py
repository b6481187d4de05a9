"""Decisions on single values of a set: discretion, amendments and timetables."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.events.answers import Refusal
from railcst.events.targets import (
    AmendTarget,
    DiscretionRecorded,
    RecordDiscretion,
    RecordTimetable,
    TargetAmended,
    TimetableRecorded,
)
from railcst.formats import Remark
from railcst.method import UNION, Amendment, Milestone, Target, TargetSet
from railcst.method.exact import scientific
from railcst.method.proposal import with_discretion
from railcst.method.targets import in_order
from railcst.text import say

from .notes import notes_on
from .sets import held_set, record


def _notes(value: Fraction) -> Iterator[Remark]:
    if value >= Fraction(1, 100):
        yield Remark("", "value", say("targets.implausible"))


def record_discretion(ledger: Ledger, step: RecordDiscretion) -> Decisions:
    held = held_set(ledger, step.name, adopted=False)
    about = {"state": step.state, "unit": step.unit}
    before, value = held.data.target_set, Fraction(step.value)
    target = before.target(step.state, step.unit, before.applies_from)
    if target and target.basis == "calculated":
        raise RefusedError(say("targets.is_calculated", **about))
    if target is None or target.basis == "missing_data":
        raise RefusedError(say("targets.lacks_data", **about))
    european = held.data.european
    after = with_discretion(before, european, step.state, step.unit, value, step.consultation)
    fact = record(
        ledger, DiscretionRecorded, after, held.data, reason=step.reason or step.consultation
    )
    if after != before:
        yield Decision(fact, [held])
    yield Acceptance(
        say("targets.discretion_recorded", **about, gaps=len(fact.gaps)), [*_notes(value)]
    )


def amend(ledger: Ledger, step: AmendTarget) -> Decisions:
    held, value = held_set(ledger, step.name, adopted=True), Fraction(step.value)
    before, key = held.data.target_set, (step.state, step.unit, step.applies_from)
    if step.applies_from < before.applies_from:
        raise RefusedError(
            say("targets.applies_only_from", year=before.applies_from), Refusal.INVALID
        )
    kept = (a for a in before.amendments if (a.target.state, a.target.unit, a.applies_from) != key)
    new = Amendment(step.applies_from, Target(step.state, step.unit, value, "amended", step.reason))
    if new not in before.amendments:
        after = replace(before, amendments=(*kept, new))
        yield Decision(record(ledger, TargetAmended, after, held.data, reason=step.reason), [held])
    code = "targets.cst_amended" if step.state == UNION else "targets.nrv_amended"
    notes = [*_notes(value), *notes_on(ledger, step.name, (step.state, step.unit))]
    yield Acceptance(say(code, state=step.state, unit=step.unit, year=step.applies_from), notes)


def _check_milestone(targets: TargetSet, each: Milestone) -> None:
    if each.year < targets.applies_from:
        raise RefusedError(
            say("targets.applies_only_from", year=targets.applies_from), Refusal.INVALID
        )
    limit = targets.limit(each.state, each.unit, each.year)
    if limit is None or limit.cst is None or limit.basis == "nrv":
        raise RefusedError(
            say("targets.no_timetable_due", state=each.state, unit=each.unit, year=each.year)
        )
    if not limit.cst <= each.value <= limit.nrv:
        bounds = {"cst": scientific(limit.cst), "nrv": scientific(limit.nrv)}
        cause = say("targets.milestone_out_of_range", year=each.year, **bounds)
        raise RefusedError(cause, Refusal.INVALID)


def record_timetable(ledger: Ledger, step: RecordTimetable) -> Decisions:
    held = held_set(ledger, step.name, adopted=None)
    before = held.data.target_set
    new = [Milestone(step.state, step.unit, *each) for each in step.limits.items()]
    for milestone in new:
        _check_milestone(before, milestone)
    kept = (each for each in before.timetable if (each.state, each.unit) != (step.state, step.unit))
    if (after := replace(before, timetable=in_order((*kept, *new)))) != before:
        yield Decision(
            record(ledger, TimetableRecorded, after, held.data, reason=step.reason), [held]
        )
    notes = notes_on(ledger, step.name, (step.state, step.unit))
    yield Acceptance(
        say("targets.timetable_recorded", state=step.state, unit=step.unit, count=len(new)), notes
    )
