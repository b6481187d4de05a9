"""Finding one of our tables in a sheet: its header, its columns and its rows of data."""

import difflib
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from railcst.method import FIGURES

from .._sheet import Cell, Sheet, cell_at, words
from ..countries import find_state
from ..errors import Report, quote
from ._headings import heading, mentions_scale, unit_scale
from ._numbers import is_number

HEADER_ROWS = 60
"""How far down a header is looked for."""


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    scale: Fraction
    heading: str


@dataclass
class Table:
    sheet: Sheet
    header: int
    found: list[Column]
    group_row: int | None = None

    def __post_init__(self) -> None:
        self.columns = {column.name: column for column in reversed(self.found)}

    @property
    def kind(self) -> str:
        names = self.columns.keys()
        if names & {"value", "unit", "applies_from"} and not names & set(FIGURES):
            return "targets"
        is_return = "year" in names and names & {"train_km", "accidents"}
        return "accidents" if "date" in names and not is_return else "returns"

    def cell(self, row: int, name: str) -> Cell:
        column = self.columns.get(name)
        return cell_at(self.sheet.rows[row], column.index) if column else ""

    def where(self, row: int, name: str) -> str:
        return self.sheet.where(row, self.columns[name].index, self.columns[name].heading)

    def open(self, needed: Collection[str], optional: Collection[str], report: Report) -> list[int]:
        """Checks the columns and gives the rows of data. All else is reported."""
        header = self.sheet.where(self.header)
        if absent := [name for name in needed if name not in self.columns]:
            report.problem(header, f"the {self.kind} table lacks the column {', '.join(absent)}")
        for column in self.found:
            if column != self.columns[column.name] and column.name != "state":
                report.problem(header, f"two columns hold {column.name}")
        report.check()
        wanted = {*needed, *optional}
        self.columns = {c.name: c for c in self.found[::-1] if c.name in wanted}
        self._report_unread(wanted - self.columns.keys(), report)
        rows = list(self._data_rows(report))
        report.check()
        return rows

    def _report_unread(self, absent: set[str], report: Report) -> None:
        rows, read = self.sheet.rows, {column.index for column in self.columns.values()}
        for index, title in enumerate(rows[self.header]):
            if index in read:
                continue
            where = self.sheet.where(self.header, index)
            if title != "":
                near = difflib.get_close_matches(
                    words(title)[:80].replace(" ", "_"), absent, 1, 0.8
                )
                hint = f" (is it {near[0]}?)" if near else ""
                report.note(where, f"unknown column {quote(title)} is not read{hint}")
            elif any(cell_at(row, index) != "" for row in rows[self.header :]):
                report.note(where, "a column without a heading is not read")
        for row in range(self.header):
            if row == self.group_row or not self._apply_units(row, report):
                self._skip(row, report)

    def _skip(self, row: int, report: Report) -> None:
        cells, where = self.sheet.rows[row], self.sheet.where(row)
        if any(map(mentions_scale, cells)):
            cause = "this text names a scale that is NOT applied; put the unit in the heading"
            report.note(where, f'{cause}, as in "train-km (million)"')
        elif row != self.group_row and any(cell != "" for cell in cells):
            report.note(where, "read as a title, note or total, and skipped")

    def _apply_units(self, row: int, report: Report) -> bool:
        """A row of units next to the header scales the columns."""
        cells = {
            n: c for n in self.columns if n in (*FIGURES, "value") and (c := self.cell(row, n))
        }
        scales = {name: unit_scale(cell) for name, cell in cells.items() if not is_number(cell)}
        if abs(row - self.header) != 1 or not cells or len(scales) < len(cells):
            return False
        if row < self.header and None in scales.values():
            return False
        for name, scale in scales.items():
            if scale is None and words(cells[name]):
                report.problem(self.where(row, name), f"unknown unit {quote(cells[name])}")
            elif scale and scale != 1:
                if self.columns[name].scale not in (1, scale):
                    report.problem(self.where(row, name), "this unit contradicts the heading")
                self.columns[name] = replace(self.columns[name], scale=scale)
        return True

    def _is_data(self, row: int) -> bool:
        state, cells = self.cell(row, "state"), self.sheet.rows[row]
        if find_state(state):
            return True
        first = str(next(cell for cell in cells if cell != ""))
        when = self.cell(row, "year") or self.cell(row, "date") or self.cell(row, "unit")
        if re.fullmatch(r"(grand )?totals?|sum", words(state) or words(first)):
            return False
        numbers = sum(
            is_number(self.cell(row, n)) for n in self.columns if n not in ("year", "unit")
        )
        is_note = re.match(r"[*#(]|.*:(\s|$)|notes?\b|source\b", first, re.IGNORECASE)
        dated = bool(re.fullmatch(r"[\d\W]*\d[\d\W]*", str(when)))
        return (numbers > 1) if is_note else (numbers > 0 or dated)

    def _data_rows(self, report: Report) -> Iterator[int]:
        rows, header = self.sheet.rows, self.sheet.rows[self.header]
        needed = 1 + max(column.index for column in self.columns.values())
        for row in range(self.header + 1, len(rows)):
            cells, where = rows[row], self.sheet.where(row)
            if cells == header or all(cell == "" for cell in cells):
                continue
            if not self._is_data(row):
                if not self._apply_units(row, report):
                    self._skip(row, report)
            elif self.sheet.delimiter and len(cells) < needed:
                cause = f"it has {len(cells)} cells but the header has {len(header)}"
                report.problem(where, f"{cause}; is the file cut off?")
            elif any(cell != "" for cell in cells[len(header) :]):
                cause = f"it has {len(cells)} cells but the header has {len(header)}"
                report.problem(where, f"{cause}; is a number with a comma not in quotes?")
            else:
                yield row


def _candidate(sheet: Sheet, row: int) -> Table:
    columns, group, grouped = [], "", False
    above = sheet.rows[row - 1] if row else []
    for index, cell in enumerate(sheet.rows[row][:500]):
        # A merged cell above, such as "Passengers" over "killed", is filled in its first column.
        own = cell_at(above, index)
        group = str(own or group)
        meaning, text = heading(cell), str(cell)
        if meaning is None and (cell != "" or own != ""):
            text = f"{group} {cell}".strip()
            meaning = heading(text)
            grouped = grouped or bool(meaning)
        if meaning:
            columns.append(Column(index, *meaning, text))
    return Table(sheet, row, columns, row - 1 if grouped else None)


def find_table(sheet: Sheet) -> Table | None:
    """The table under the row that names the most columns."""
    rows = range(min(1 if sheet.is_json else HEADER_ROWS, len(sheet.rows)))
    tables = (_candidate(sheet, row) for row in rows)
    best = max(tables, key=lambda table: len(table.columns), default=None)
    return best if best and len(best.columns) >= 2 else None
