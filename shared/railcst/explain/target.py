"""How one NRV or CST came about."""

from collections.abc import Iterator

from railcst.events.targets import TargetsRecord
from railcst.method import UNION, Target, is_member
from railcst.method.proposal import NrvTrace

from .words import Section, name, per, rate, series_table, value_of, years

_BASES = {
    "calculated": "It is the weighted average of the base years (point 2.1.1(c)).",
    "missing_data": "Figures of the base years are missing.",
    "needs_discretion": "More than two base years are zero, so the Agency must set it after "
    "consulting the state (point 2.1.1(d)).",
    "discretionary": "The Agency set it after consulting the state (point 2.1.1(d)).",
    "highest_nrv": "It is the highest NRV of a member (point 2.2.1(a)).",
    "ten_times_average": "It is ten times the European average, which is less than the highest "
    "NRV (point 2.2.1(b)).",
}


def _value(target: Target) -> str:
    return "not set" if target.value is None else f"{rate(target.value, 12)} {per(target.unit)}"


def _history(record: TargetsRecord, state: str, unit: str) -> Iterator[str]:
    held, kind = record.target_set, "CST" if state == UNION else "NRV"
    status = "proposed" if record.adoption is None else "adopted"
    yield f"The set is {status}, with base years {years(held.base_years)}."
    if target := held.target(state, unit, 0):
        yield f"From {held.applies_from} the {kind} is {_value(target)}."
        entered = "It was entered as published, and not calculated here."
        yield _BASES.get(target.basis, entered) if record.rule else entered
        if target.source:
            yield f"Source: {target.source}"
        if target.lacking:
            yield f"It is incomplete: {', '.join(target.lacking)} lack an NRV."
        yield from (f"Doubt on {d.state} {d.year}: {d.detail}." for d in target.doubts)
    for each in sorted(held.amendments, key=lambda each: each.applies_from):
        if (each.target.state, each.target.unit) == (state, unit):
            yield f"From {each.applies_from} it is amended to {_value(each.target)}."
    if (state, unit) in record.above_cst:
        yield "It is above the CST, which is therefore the limit (Article 4(3), point 3.1.1(b))."
    for step in held.timetable:
        if (step.state, step.unit) == (state, unit):
            yield f"The timetable's limit for {step.year} is {rate(step.value, 12)}."


def _european(record: TargetsRecord, unit: str) -> Iterator[Section]:
    held = record.target_set
    for european in (each for each in record.european if each.unit == unit):
        average = value_of(european.average)
        lines = [
            f"The figures of {', '.join(european.members) or 'no member'} are summed per year.",
            f"Their weighted average is {rate(average, 12)}.",
        ]
        if european.left_out:
            lines.append(f"Left out for missing figures: {', '.join(european.left_out)}.")
        nrvs = [
            (each.value, each.state)
            for each in held.targets
            if each.unit == unit
            and each.value is not None
            and is_member(each.state, held.base_to + 2)
        ]
        if nrvs:
            lines.append(f"The highest NRV is that of {max(nrvs)[1]}: {rate(max(nrvs)[0], 12)}.")
        table = series_table(per(unit), european.observations, european.average)
        yield Section("The European average", tuple(lines), "2.2.2", (table,))


def explain_target(
    record: TargetsRecord, state: str, unit: str, trace: NrvTrace | None
) -> list[Section]:
    sections = [Section("The value", tuple(_history(record, state, unit)))]
    if state == UNION:
        sections += _european(record, unit)
    elif trace:
        lines = [f"The rule is point {record.rule}.", f"Years with no FWSI: {trace.zero_years}."]
        if trace.missing:
            lines.append(f"Missing: {name(', '.join(trace.missing))}.")
        table = series_table(per(unit), trace.observations, trace.average)
        sections.append(Section("The base years", tuple(lines), "2.3.1", (table,)))
    return sections
