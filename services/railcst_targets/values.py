"""Decisions on single values of a set: discretion, amendments and timetables."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from railcst.deciding import Decision, Decisions, Ledger, Receipt, RefusedError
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

from .notes import notes_on
from .sets import held_set, record


def _notes(value: Fraction) -> Iterator[Remark]:
    if value >= Fraction(1, 100):
        yield Remark("", "value", "implausibly high for FWSI per km; is a factor of 1e-9 missing?")


def record_discretion(ledger: Ledger, step: RecordDiscretion) -> Decisions:
    held, what = held_set(ledger, step.name, adopted=False), f"{step.state} unit {step.unit}"
    before, value = held.data.target_set, Fraction(step.value)
    target = before.target(step.state, step.unit, before.applies_from)
    if target and target.basis == "calculated":
        raise RefusedError(f"{what} has a calculated NRV, so point 2.1.1(d) gives no discretion")
    if target is None or target.basis == "missing_data":
        raise RefusedError(
            f"{what} lacks data, and point 2.1.1(d) gives discretion only for zero years; submit "
            "the figures and propose again, or have the Commission amend the set once adopted"
        )
    european = held.data.european
    after = with_discretion(before, european, step.state, step.unit, value, step.consultation)
    fact = record(
        ledger, DiscretionRecorded, after, held.data, reason=step.reason or step.consultation
    )
    if after != before:
        yield Decision(fact, [held])
    yield Receipt(f"recorded the NRV of {what}; {len(fact.gaps)} gaps are left", [*_notes(value)])


def amend(ledger: Ledger, step: AmendTarget) -> Decisions:
    held, value = held_set(ledger, step.name, adopted=True), Fraction(step.value)
    before, key = held.data.target_set, (step.state, step.unit, step.applies_from)
    if step.applies_from < before.applies_from:
        raise RefusedError(f"the set applies only from {before.applies_from}", Refusal.INVALID)
    kept = (a for a in before.amendments if (a.target.state, a.target.unit, a.applies_from) != key)
    new = Amendment(step.applies_from, Target(step.state, step.unit, value, "amended", step.reason))
    if new not in before.amendments:
        after = replace(before, amendments=(*kept, new))
        yield Decision(record(ledger, TargetAmended, after, held.data, reason=step.reason), [held])
    what = "the CST of" if step.state == UNION else f"the NRV of {step.state}"
    notes = [*_notes(value), *notes_on(ledger, step.name, (step.state, step.unit))]
    yield Receipt(f"amended {what} unit {step.unit} from {step.applies_from}", notes)


def _check_milestone(targets: TargetSet, each: Milestone) -> None:
    if each.year < targets.applies_from:
        raise RefusedError(f"the set applies only from {targets.applies_from}", Refusal.INVALID)
    limit = targets.limit(each.state, each.unit, each.year)
    if limit is None or limit.cst is None or limit.basis == "nrv":
        raise RefusedError(
            f"{each.state} has no NRV above the CST for unit {each.unit} in {each.year}, "
            "so point 3.1.1(b) gives it no timetable"
        )
    if not limit.cst <= each.value <= limit.nrv:
        raise RefusedError(
            f"the value for {each.year} must lie between the CST, {scientific(limit.cst)}, "
            f"and the NRV, {scientific(limit.nrv)}",
            Refusal.INVALID,
        )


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
    yield Receipt(f"the timetable of {step.state} unit {step.unit} has {len(new)} years", notes)
