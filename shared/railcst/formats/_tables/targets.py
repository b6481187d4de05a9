"""The targets table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from railcst.method import UNION, UNITS, Amendment, Milestone, Target, TargetSet
from railcst.method.targets import in_order
from railcst.text import Message, quote, say

from .._numbers import Numbers, read_year
from .._sheet import Cell, words
from .._states import read_state_cell
from ..errors import BadValueError, Report
from ..limits import SET_NAME
from ..model import ReadOptions
from ..output import AMENDED, TIMETABLE
from .records import Records
from .table import Table

_YEARS = ("base_from", "base_to", "applies_from")


@dataclass(frozen=True)
class TargetRow:
    where: str
    in_words: Message
    name: str
    base: tuple[int, int]
    applies_from: int
    target: Target


def _unit(cell: Cell) -> str:
    # A spreadsheet takes the code for a number, and may write 1,10 or 6E+00.
    code = re.sub(r"[eE][-+]?0+$", "", str(cell).replace(",", "."))
    code = code.rstrip("0").removesuffix(".") if "." in code else code
    if code not in UNITS:
        raise BadValueError(say("formats.unknown_unit", text=quote(cell), units=list(UNITS)))
    return code


def read_target_rows(source: Table, options: ReadOptions, report: Report) -> list[TargetRow]:
    optional = ("set", "basis", "source", "incomplete_without")
    table = Records(source, (*_YEARS, "state", "unit", "value"), optional, report)
    rows = table.rows
    cells = ((table.cell(row, name), None, 1) for row in rows for name in ("value", "unit"))
    numbers, found = Numbers(table.sheet, cells, options.decimal, report), []
    for row in rows:
        problems, years = len(report.problems), []
        for column in _YEARS:
            with report.at(table.where(row, column)):
                years.append(read_year(table.cell(row, column)))
        with report.at(table.where(row, "state")):
            cell = table.cell(row, "state")
            state = UNION if words(cell) in ("eu", "european union") else read_state_cell(cell)
        with report.at(table.where(row, "unit")):
            unit = _unit(table.cell(row, "unit"))
        with report.at(where := table.where(row, "value")):
            value = numbers.read(table.cell(row, "value"), where)
            value = value and value * table.columns["value"].scale
            if value and value >= Decimal("0.01"):
                report.note(where, say("formats.target_too_high"))
        if len(report.problems) > problems:
            continue
        with report.at(where := table.sheet.where(row)):
            name = str(table.cell(row, "set") or f"{years[0]}-{years[1]}")
            if not re.fullmatch(SET_NAME, name):
                raise BadValueError(say("formats.set_name", name=quote(name)))
            if not years[0] <= years[1] < years[2]:
                raise BadValueError(say("formats.years_out_of_order"))
            basis = words(table.cell(row, "basis")).replace(" ", "_")
            target = Target(
                state,
                unit,
                value,
                basis or ("missing_data" if value is None else "adopted"),
                str(table.cell(row, "source")),
                tuple(words(table.cell(row, "incomplete_without")).upper().split()),
            )
            in_words = table.sheet.row_in_words(row)
            found.append(TargetRow(where, in_words, name, (years[0], years[1]), years[2], target))
    return found


def _one_set(group: list[TargetRow], report: Report) -> TargetSet:
    first, start = group[0], min(row.applies_from for row in group)
    kept: dict[tuple[str, str, str, int], TargetRow] = {}
    own = (row.target for row in group if row.target.basis not in (TIMETABLE, AMENDED))
    listed = {(target.state, target.unit) for target in own}
    for row in group:
        state, unit, basis = row.target.state, row.target.unit, row.target.basis
        amends = row.applies_from > start or (basis == AMENDED and (state, unit) in listed)
        kind = AMENDED if amends else ""
        if basis == TIMETABLE:
            kind = TIMETABLE
        twin = kept.setdefault((kind, state, unit, row.applies_from), row)
        if row.base != first.base:
            report.problem(row.where, say("formats.base_years_differ", first=first.in_words))
        elif twin.target.value != row.target.value:
            cause = say("formats.duplicate_target", state=state, unit=unit, twin=twin.in_words)
            report.problem(row.where, cause)
        elif kind == TIMETABLE and row.target.value is None:
            report.problem(row.where, say("formats.timetable_without_value"))
    values, amended, timetable = (
        [row for key, row in kept.items() if key[0] == kind] for kind in ("", AMENDED, TIMETABLE)
    )
    return TargetSet(
        first.name,
        *first.base,
        start,
        tuple(row.target for row in values),
        tuple(Amendment(row.applies_from, row.target) for row in amended),
        in_order(
            Milestone(r.target.state, r.target.unit, r.applies_from, r.target.value or Fraction(0))
            for r in timetable
        ),
    )


def gather_sets(rows: Iterable[TargetRow], report: Report) -> list[TargetSet]:
    """Rows of a set that apply later than its first are its amendments, or its timetable."""
    grouped: dict[str, list[TargetRow]] = {}
    for row in rows:
        grouped.setdefault(words(row.name), []).append(row)
    sets: dict[int, TargetSet] = {}
    for group in grouped.values():
        found = _one_set(group, report)
        start = found.applies_from
        if twin := sets.get(start):
            report.problem(
                group[0].where,
                say("formats.sets_start_together", name=quote(twin.name), year=start),
            )
        sets[start] = found
    return [sets[start] for start in sorted(sets)]
