"""The targets table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from railcst.method import UNION, UNITS, Amendment, Target, TargetSet

from .._sheet import Cell, words
from ..countries import read_state
from ..errors import BadValueError, Report, quote
from ..limits import SET_NAME
from ..model import ReadOptions
from ._numbers import Numbers, read_year
from ._table import Table

_YEARS = ("base_from", "base_to", "applies_from")


@dataclass(frozen=True)
class TargetRow:
    where: str
    name: str
    base: tuple[int, int]
    applies_from: int
    target: Target


def _unit(cell: Cell) -> str:
    # A spreadsheet takes the code for a number, and may write 1,10 or 6E+00.
    code = re.sub(r"[eE][-+]?0+$", "", str(cell).replace(",", "."))
    code = code.rstrip("0").removesuffix(".") if "." in code else code
    if code not in UNITS:
        raise BadValueError(f"unknown unit {quote(cell)}; Appendix 1 has {', '.join(UNITS)}")
    return code


def read_target_rows(table: Table, options: ReadOptions, report: Report) -> list[TargetRow]:
    optional = ("set", "basis", "source", "incomplete_without")
    rows = table.open((*_YEARS, "state", "unit", "value"), optional, report)
    cells = ((table.cell(row, name), False) for row in rows for name in ("value", "unit"))
    numbers, found = Numbers(table.sheet, cells, options.decimal, report), []
    for row in rows:
        problems, years = len(report.problems), []
        for column in _YEARS:
            with report.at(table.where(row, column)):
                years.append(read_year(table.cell(row, column)))
        with report.at(table.where(row, "state")):
            cell = table.cell(row, "state")
            state = UNION if words(cell) in ("eu", "european union") else read_state(cell)
        with report.at(table.where(row, "unit")):
            unit = _unit(table.cell(row, "unit"))
        with report.at(where := table.where(row, "value")):
            value = numbers.read(table.cell(row, "value"), where)
            value = value and value * table.columns["value"].scale
            if value and value >= Decimal("0.01"):
                report.note(where, 'implausibly high for FWSI per km; is "value (1e-9)" meant?')
        if len(report.problems) > problems:
            continue
        with report.at(where := table.sheet.where(row)):
            name = str(table.cell(row, "set") or f"{years[0]}-{years[1]}")
            if not re.fullmatch(SET_NAME, name):
                raise BadValueError(f"the set's name {quote(name)} must be short and plain")
            if not years[0] <= years[1] < years[2]:
                raise BadValueError("expected base_from <= base_to < applies_from")
            basis = words(table.cell(row, "basis")).replace(" ", "_")
            target = Target(
                state,
                unit,
                value,
                basis or ("missing_data" if value is None else "adopted"),
                str(table.cell(row, "source")),
                tuple(words(table.cell(row, "incomplete_without")).upper().split()),
            )
            found.append(TargetRow(where, name, (years[0], years[1]), years[2], target))
    return found


def gather_sets(rows: Iterable[TargetRow], report: Report) -> list[TargetSet]:
    """Rows of a set that apply later than its first are its amendments."""
    grouped: dict[str, list[TargetRow]] = {}
    for row in rows:
        grouped.setdefault(words(row.name), []).append(row)
    sets: dict[int, TargetSet] = {}
    for group in grouped.values():
        first, start = group[0], min(row.applies_from for row in group)
        kept: dict[tuple[str, str, int], TargetRow] = {}
        for row in group:
            state, unit = row.target.state, row.target.unit
            twin = kept.setdefault((state, unit, row.applies_from), row)
            if row.base != first.base:
                report.problem(row.where, f"its base years differ from those of {first.where}")
            elif twin.target.value != row.target.value:
                cause = f"a second, different value for {state} unit {unit}"
                report.problem(row.where, f"{cause} (a duplicate of {twin.where})")
        if start in sets:
            report.problem(first.where, f"the set {sets[start].name!r} also applies from {start}")
        sets[start] = TargetSet(
            first.name,
            *first.base,
            start,
            tuple(row.target for row in kept.values() if row.applies_from == start),
            tuple(
                Amendment(r.applies_from, r.target) for r in kept.values() if r.applies_from > start
            ),
        )
    return [sets[start] for start in sorted(sets)]
