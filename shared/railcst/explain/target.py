"""How one NRV or CST came about."""

from collections.abc import Iterator

from railcst.events.targets import TargetsRecord
from railcst.formats.second_set import shown_source
from railcst.method import UNION, Target, is_member
from railcst.method.proposal import NrvTrace
from railcst.text.translation import tr, tr_later

from .words import Section, per, rate, series_table, value_of, with_figure_names, years

_BASES = {
    "calculated": tr_later("It is the weighted average of the base years (point 2.1.1(c))."),
    "missing_data": tr_later("Figures of the base years are missing."),
    "needs_discretion": tr_later(
        "More than two base years are zero, so the Agency must set it after consulting the state "
        "(point 2.1.1(d))."
    ),
    "discretionary": tr_later("The Agency set it after consulting the state (point 2.1.1(d))."),
    "highest_nrv": tr_later("It is the highest NRV of a member (point 2.2.1(a))."),
    "ten_times_average": tr_later(
        "It is ten times the European average, which is less than the highest NRV (point 2.2.1(b))."
    ),
}


def _value(target: Target) -> str:
    return tr("not set") if target.value is None else f"{rate(target.value, 12)} {per(target.unit)}"


def _first_value(target: Target, year: int) -> str:
    if target.value is None and target.state == UNION:
        return tr("From {year} the CST is not set.", year=year)
    if target.value is None:
        return tr("From {year} the NRV is not set.", year=year)
    if target.state == UNION:
        return tr("From {year} the CST is {value}.", year=year, value=_value(target))
    return tr("From {year} the NRV is {value}.", year=year, value=_value(target))


def _history(record: TargetsRecord, state: str, unit: str) -> Iterator[str]:
    held, base = record.target_set, years(record.target_set.base_years)
    if record.adoption is None:
        yield tr("The set is proposed, with base years {years}.", years=base)
    else:
        yield tr("The set is adopted, with base years {years}.", years=base)
    if target := held.target(state, unit, 0):
        yield _first_value(target, held.applies_from)
        entered = tr("It was entered as published, and not calculated here.")
        yield tr(_BASES[target.basis]) if record.rule and target.basis in _BASES else entered
        if target.source:
            yield tr("Source: {source}", source=shown_source(target.source))
        if target.lacking:
            yield tr("It is incomplete: {states} lack an NRV.", states=", ".join(target.lacking))
        yield from (
            tr("Doubt on {state} {year}: {doubt}.", state=d.state, year=d.year, doubt=d.detail)
            for d in target.doubts
        )
    for each in sorted(held.amendments, key=lambda each: each.applies_from):
        if (each.target.state, each.target.unit) == (state, unit):
            yield tr(
                "From {year} it is amended to {value}.",
                year=each.applies_from,
                value=_value(each.target),
            )
    if (state, unit) in record.above_cst:
        yield tr(
            "It is above the CST, which is therefore the limit (Article 4(3), point 3.1.1(b))."
        )
    for step in held.timetable:
        if (step.state, step.unit) == (state, unit):
            yield tr(
                "The timetable's limit for {year} is {limit}.",
                year=step.year,
                limit=rate(step.value, 12),
            )


def _european(record: TargetsRecord, unit: str) -> Iterator[Section]:
    held = record.target_set
    for european in (each for each in record.european if each.unit == unit):
        average = value_of(european.average)
        lines = [
            tr("The figures of {states} are summed per year.", states=", ".join(european.members))
            if european.members
            else tr("The figures of no member are summed per year."),
            tr("Their weighted average is {average}.", average=rate(average, 12)),
        ]
        if european.left_out:
            lines.append(
                tr("Left out for missing figures: {states}.", states=", ".join(european.left_out))
            )
        nrvs = [
            (each.value, each.state)
            for each in held.targets
            if each.unit == unit
            and each.value is not None
            and is_member(each.state, held.base_to + 2)
        ]
        if nrvs:
            lines.append(
                tr(
                    "The highest NRV is that of {state}: {value}.",
                    state=max(nrvs)[1],
                    value=rate(max(nrvs)[0], 12),
                )
            )
        table = series_table(per(unit), european.observations, european.average)
        yield Section(tr("The European average"), tuple(lines), "2.2.2", (table,))


def explain_target(
    record: TargetsRecord, state: str, unit: str, trace: NrvTrace | None
) -> list[Section]:
    sections = [Section(tr("The value"), tuple(_history(record, state, unit)))]
    if state == UNION:
        sections += _european(record, unit)
    elif trace:
        lines = [
            tr("The rule is point {point}.", point=record.rule),
            tr("Years with no FWSI: {count}.", count=trace.zero_years),
        ]
        if trace.missing:
            lines.append(
                tr("Missing: {figures}.", figures=with_figure_names(", ".join(trace.missing)))
            )
        table = series_table(per(unit), trace.observations, trace.average)
        sections.append(Section(tr("The base years"), tuple(lines), "2.3.1", (table,)))
    return sections
