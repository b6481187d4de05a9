"""Several cells of one table for one figure: repeats, parts that add up, or a mistake."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from railcst.text import quote, say

from .._sheet import words
from ..columns import PARTS, SKIP
from ..errors import Report
from ..model import Entry, Placed
from .lines import Line
from .table import Column, Table


@dataclass(slots=True)
class _Cell:
    entry: Entry
    line: Line
    column: Column


class Gathered:
    def __init__(self, table: Table, report: Report) -> None:
        self._table, self._report = table, report
        stated = {each.index: table.glossary.stated(each.heading) for each in table.columns}
        self._sorting = [index for index, meaning in stated.items() if meaning == PARTS]
        self._compared = [each for each in table.columns if stated[each.index] != SKIP]
        self._parts: dict[tuple[str, int, object], dict[object, _Cell]] = {}

    def _part(self, line: Line, column: Column) -> object:
        """Cells add up only where the sender has named what tells them apart."""
        stated, shown = self._table.glossary.stated, self._table.sheet.shown
        names = tuple(words(text) for text in (line.label, column.heading) if text and stated(text))
        if self._sorting:
            return names, tuple(words(shown(line.row, index)) for index in self._sorting)
        return names

    def add(self, placed: Placed, line: Line, column: Column) -> None:
        state, year, entry = placed
        parts = self._parts.setdefault((state, year, entry.key), {})
        new = _Cell(entry, line, column)
        first = parts.setdefault(self._part(line, column), new)
        if first is not new:
            self._check_repeat(state, year, first, new)

    def _check_repeat(self, state: str, year: int, first: _Cell, new: _Cell) -> None:
        table, sheet, report = self._table, self._table.sheet, self._report
        row, other, figure = new.line.row, first.line.row, new.entry.figure
        if row == other:
            report.problem(table.header_where, say("formats.two_columns", name=figure))
            report.check()
        differing = [
            each
            for each in self._compared
            if words(sheet.shown(row, each.index)) != words(sheet.shown(other, each.index))
        ]
        read = {column.index for column, _ in new.line.cells}
        sorting = [each for each in differing if not each.role and each.index not in read]
        about = {"state": state, "year": year, "twin": sheet.row_in_words(other)}
        if sorting and sorting[0].heading and new.line.label == first.line.label:
            heading = sorting[0].heading
            cause = say("formats.rows_may_be_parts", **about, figure=figure, heading=quote(heading))
            report.refuse_until_answered(sheet.where(row), cause, heading, table.cells(sorting[0]))
        elif first.entry.value != new.entry.value or any(not each.role for each in differing):
            report.problem(sheet.where(row), say("formats.duplicate_row", **about))

    def _sum(self, cells: list[_Cell]) -> Entry:
        entries = [each.entry for each in cells]
        values = [each.value for each in entries if each.value is not None]
        is_whole = len(values) == len(entries)
        if values:
            code = "formats.added_up" if is_whole else "formats.part_missing"
            where = self._table.sheet.where(cells[0].line.row)
            self._report.note(where, say(code, figure=entries[0].figure))
        return replace(
            entries[0],
            value=sum(values, Fraction(0)) if is_whole else None,
            cell="sum of " + ", ".join(each.cell for each in entries),
            unread=next((each.unread for each in entries if each.unread), ""),
        )

    def __iter__(self) -> Iterator[Placed]:
        for (state, year, _), parts in self._parts.items():
            cells = list(parts.values())
            yield state, year, cells[0].entry if len(cells) == 1 else self._sum(cells)
