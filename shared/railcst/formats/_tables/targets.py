"""The targets table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from railcst.method import UNION, UNITS, Amendment, Milestone, Target, TargetSet
from railcst.method.targets import in_order
from railcst.text import Message, quote, say

from .._numbers import Numbers, is_number, read_year
from .._sheet import Cell, Sheet, words
from .._states import read_state_cell
from .._targets.checks import check_usual, checked_name, details_of, stated_years
from .._targets.powers import one_scale, read_value, scales_in, split_power, without_scale
from ..errors import BadValueError, Report
from ..model import ReadOptions
from ..output import AMENDED, TIMETABLE
from .records import Records
from .table import Table
from .titles import text_of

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


def with_plain_scale(sheet: Sheet) -> Sheet:
    """A heading such as "value (× E-09)" becomes "value (1e-9)", which `find_blocks` knows."""

    def plain(cell: Cell) -> Cell:
        if not isinstance(cell, str) or len(cell) > 100 or len(found := scales_in([cell])) != 1:
            return cell
        rest = re.sub(r"\b(in|fwsis?|per|train|km)\b", "", words(without_scale(cell))).strip()
        if rest not in ("", "value") or is_number(cell):
            return cell
        return f"{rest} (1e-{len(str(min(found).denominator)) - 1})".strip()

    top = [[*map(plain, row[:50]), *row[50:]] for row in sheet.rows[:100]]
    return replace(sheet, rows=[*top, *sheet.rows[100:]])


def _scale(table: Records) -> Fraction | None:
    """From the heading of the values, or from any text around them."""
    sheet, block, column = table.sheet, table.table.block, table.columns["value"]
    data = set(table.rows)
    others = (row for row in (*block.titles, *block.body) if row not in data)
    around = [text_of(sheet, row) for row in others if sheet.filled(row)]
    around += [text for _, text in sheet.loose_text]
    around += [text for (_, index), text in sheet.comments.items() if index == column.index]
    if column.scale == 1 or scales_in(column.parts):
        return one_scale(list(column.parts), around)
    if scales_in(around):
        one_scale(list(column.parts), around)
    return column.scale


def read_target_rows(source: Table, options: ReadOptions, report: Report) -> list[TargetRow]:
    details = details_of(options)
    stated = stated_years(details)
    if not stated and not any(map(source.of_role, _YEARS)):
        raise BadValueError(say("formats.set_not_described"))
    needed = [name for name in (*_YEARS, "state", "unit", "value") if name not in stated]
    optional = ("set", "basis", "source", "incomplete_without", *stated)
    table = Records(source, needed, optional, report)
    rows, scale = table.rows, None
    with report.at(source.header_where):
        scale = _scale(table)
    report.check()
    cells = (split_power(table.cell(row, name))[0] for row in rows for name in ("value", "unit"))
    numbers = Numbers(table.sheet, ((cell, None, 1) for cell in cells), options.decimal, report)
    found = []
    for row in rows:
        problems, years = len(report.problems), []
        for column in _YEARS:
            if column in stated and table.cell(row, column) == "":
                years.append(stated[column])
                continue
            with report.at(table.where(row, column)):
                years.append(read_year(table.cell(row, column)))
        with report.at(table.where(row, "state")):
            cell = table.cell(row, "state")
            state = UNION if words(cell) in ("eu", "european union") else read_state_cell(cell)
        with report.at(table.where(row, "unit")):
            unit = _unit(table.cell(row, "unit"))
        with report.at(where := table.where(row, "value")):
            value = read_value(numbers, table.cell(row, "value"), scale, where)
        if len(report.problems) > problems:
            continue
        with report.at(where := table.sheet.where(row)):
            name = checked_name(str(table.cell(row, "set") or details.set_name or ""), years)
            basis = words(table.cell(row, "basis")).replace(" ", "_")
            target = Target(
                state,
                unit,
                value,
                basis or ("missing_data" if value is None else "adopted"),
                str(table.cell(row, "source")),
                tuple(words(table.cell(row, "incomplete_without")).upper().split()),
            )
            check_usual(target, details, table.where(row, "value"), report)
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
