"""Several cells of one table for one figure: repeats, parts that add up, or a mistake."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from railcst.text import quote, say

from .._headings import terms_of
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
        if not self._table.glossary.has_statements:
            return None
        stated = self._table.glossary.stated
        names = tuple(words(text) for text in (line.label, column.heading) if text and stated(text))
        return names, self._sort(line)

    def _sort(self, line: Line) -> tuple[str, ...]:
        """What the columns of parts say in this row."""
        return tuple(words(self._table.sheet.shown(line.row, index)) for index in self._sorting)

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
        if len(entries) == 1:
            return entries[0]
        values = [each.value for each in entries if each.value is not None]
        is_whole = len(values) == len(entries)
        if values:
            code = "formats.added_up" if is_whole else "formats.part_missing"
            where = " + ".join(each.cell for each in entries)
            self._report.note(where, say(code, figure=entries[0].figure))
        return replace(
            entries[0],
            value=sum(values, Fraction(0)) if is_whole else None,
            cell="sum of " + ", ".join(each.cell for each in entries),
            unread=next((each.unread for each in entries if each.unread), ""),
        )

    def _is_total(self, cell: _Cell) -> bool:
        return any("total" in terms_of(text).tags for text in self._sort(cell.line))

    def _whole(self, cells: list[_Cell], sorts: set[tuple[str, ...]]) -> Entry:
        """`sorts` are all the parts that the table has for this state and year."""
        if not self._sorting:
            return cells[0].entry if len(cells) == 1 else self._sum(cells)
        totals = [each for each in cells if self._is_total(each)]
        parts = [each for each in cells if not self._is_total(each)]
        if totals and parts:
            total, added = self._sum(totals), self._sum(parts)
            if total.value is None:
                return added
            if added.value not in (None, total.value):
                cause = say("formats.total_is_not_sum", total=total.value, sum=added.value)
                self._report.problem(self._table.sheet.where(totals[0].line.row), cause)
            return total
        entry = self._sum(cells)
        own = {self._sort(each.line) for each in parts}
        if parts and (len(own) == 1 or own < sorts) and entry.value is not None:
            # The answer "parts" may have been given for an earlier file that had them all.
            cell = self._table.sheet.reference(parts[0].line.row, self._sorting[0])
            self._report.doubt(cell, ", ".join(self._sort(parts[0].line)))
            self._report.note(cell, say("formats.parts_may_lack", figure=entry.figure))
            return replace(entry, unread=entry.unread or cell)
        return entry

    def __iter__(self) -> Iterator[Placed]:
        sorts: dict[tuple[str, int], set[tuple[str, ...]]] = {}
        for (state, year, _), parts in self._parts.items() if self._sorting else ():
            own = (self._sort(each.line) for each in parts.values() if not self._is_total(each))
            sorts.setdefault((state, year), set()).update(own)
        for (state, year, _), parts in self._parts.items():
            yield state, year, self._whole(list(parts.values()), sorts.get((state, year), set()))
