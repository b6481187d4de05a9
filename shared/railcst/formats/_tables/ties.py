"""Text that is tied to a number. It is understood, asked about, or raises a doubt."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from railcst.text import quote, say

from .._caveats import caveat_in
from .._headings import Meaning, terms_of
from .._numbers import is_count, is_missing
from .._sheet import Cell
from .._states import state_in, states_named
from ..columns import SKIP
from ..errors import Report
from . import notes
from .blocks import holds_number
from .layout import Layout
from .lines import Line, Lines
from .table import Column, Table
from .titles import text_of

_NEAR = 40
"""How many rows, past a table and at a sheet's end, may hold its footnotes."""
_MOST_NOTES = 200
_caveat_in = lru_cache(maxsize=4096)(caveat_in)


@dataclass(frozen=True)
class _Text:
    cell: str
    text: str
    is_tied: bool = True
    """A title or a sheet of notes is not: only its caveats count."""
    from_row: int = 0
    years: frozenset[int] = frozenset()
    """If a note names some of the table's years, it is about those."""


class Ties:
    def __init__(
        self, table: Table, layout: Layout, lines: Lines, found: Sequence[Line], report: Report
    ) -> None:
        self._table, self._sheet, self._report = table, table.sheet, report
        self._keys = [each for each in (*layout.states, layout.year, *layout.labels) if each]
        self._beside = [each for each in layout.unread if self._may_hold_remarks(each)]
        figures = {m.figure for line in found[:2000] for _, m in line.cells if m.figure}
        self._is_of_counts = all(map(is_count, figures))
        self._footnotes: dict[str, _Text] = {}
        self._legends: dict[str, tuple[str, _Text]] = {}
        self._of_columns: dict[int, list[_Text]] = {}
        self._of_last_row: tuple[int, list[_Text]] = -1, []
        self._around = list(self._read_notes(lines))[:_MOST_NOTES]

    def _may_hold_remarks(self, column: Column) -> bool:
        return not self._table.glossary.stated(column.heading) and (
            column.heading.casefold() in ("", "note", "notes") or not notes.is_plain(column.heading)
        )

    def _row_text(self, row: int, *, is_tied: bool) -> _Text:
        first = next(index for index, cell in enumerate(self._sheet.rows[row]) if cell != "")
        return _Text(self._sheet.reference(row, first), text_of(self._sheet, row), is_tied)

    def _read_notes(self, lines: Lines) -> Iterator[_Text]:
        """Keeps the footnotes and legends, and gives the texts that are about the whole table."""
        sheet, block = self._sheet, self._table.block
        titles = [row for row in block.titles[-_NEAR:] if sheet.filled(row)]
        past = range(block.body.stop, len(sheet.rows))
        later = [row for row in (*past[:_NEAR], *past[-_NEAR:]) if 0 < len(sheet.filled(row)) < 3]
        remarks = lines.remarks[-_MOST_NOTES:]
        loose = [_Text(where, text, is_tied=False) for where, text in sheet.loose_text]
        rows = [self._row_text(row, is_tied=False) for row in (*remarks, *later, *titles)]
        for each in (*rows, *loose):
            if mark := notes.footnote_mark(each.text):
                self._footnotes.setdefault(mark, _Text(each.cell, each.text))
            for mark, meaning in notes.legends_in(each.text):
                self._legends.setdefault(mark, (meaning, each))
        for row in titles:
            if not notes.footnote_mark(text_of(sheet, row)):
                yield from self._on_cells((row, index) for index in range(len(sheet.rows[row])))
        for row in remarks:
            note = self._row_text(row, is_tied=True)
            is_explained = notes.footnote_mark(note.text) or any(notes.legends_in(note.text))
            is_section = row < lines.last_data and states_named(note.text)
            if not (is_explained or is_section):
                years = frozenset(map(int, re.findall(r"\b(?:19|20)\d\d\b", note.text)))
                start = row if row < lines.last_data else 0
                yield _Text(note.cell, note.text, True, start, years)
        yield from (each for each in loose if _caveat_in(each.text))

    def _on_cells(self, places: Iterable[tuple[int, int]]) -> Iterator[_Text]:
        """Their comments and footnotes."""
        sheet = self._sheet
        if not sheet.comments and not self._footnotes:
            return
        for place in places:
            if comment := sheet.comments.get(sheet.origin(*place)):
                yield _Text(sheet.reference(*sheet.origin(*place)), comment)
            marks = notes.marks_on(str(sheet.shown(*place))[:300])
            yield from (self._footnotes[mark] for mark in marks if mark in self._footnotes)

    def _of_row(self, row: int) -> list[_Text]:
        if self._of_last_row[0] != row:
            found = list(self._on_cells((row, each.index) for each in self._keys))
            for column in self._beside:
                cell = self._sheet.shown(row, column.index)
                if cell == "" or holds_number(cell) or is_missing(cell) or state_in(cell):
                    continue
                is_mark = len(str(cell)) < 5 and notes.footnote_mark(f"{cell} note")
                own = _Text(self._sheet.reference(row, column.index), str(cell))
                found.append(self._footnotes.get(is_mark or "", own))
            self._of_last_row = row, found
        return self._of_last_row[1]

    def _of_column(self, column: Column) -> list[_Text]:
        if column.index not in self._of_columns:
            indexes = [each.index for each in (column, *self._keys)]
            places = ((row, index) for row in self._table.block.header for index in indexes)
            self._of_columns[column.index] = list(self._on_cells(places))
        return self._of_columns[column.index]

    def by_legend(self, cell: Cell, where: str) -> Cell:
        """A mark that would mean "missing" is 0 if the legend says so."""
        if not self._legends or not is_missing(cell):
            return cell
        meaning, legend = self._legends.get(notes.legend_key(str(cell)), ("missing", None))
        if meaning == "nil":
            self._report.note(where, say("formats.read_as_nil", text=quote(cell)))
            return "0"
        if legend and meaning == "unknown" and self._table.glossary.stated(legend.text) != SKIP:
            cause = say("formats.unknown_legend", text=quote(legend.text))
            self._report.refuse_until_answered(legend.cell, cause, legend.text)
        return cell

    def unread(self, line: Line, column: Column, meaning: Meaning, year: int) -> str:
        """Where the first text stands that raises a doubt on this figure, if any does."""
        around = (each for each in self._around if each.from_row <= line.row)
        texts = (
            *self._on_cells([(line.row, column.index)]),
            *self._of_row(line.row),
            *self._of_column(column),
            *(each for each in around if not each.years or year in each.years),
        )
        doubted = [each for each in texts if self._is_open(each, line, column, meaning)]
        for each in doubted:
            self._report.doubt(each.cell, each.text)
        return doubted[0].cell if doubted else ""

    def _is_open(self, tied: _Text, line: Line, column: Column, meaning: Meaning) -> bool:
        """Whether it leaves a doubt. A caveat refuses the file instead."""
        text, figure, stated = tied.text, meaning.figure or "", self._table.glossary.stated
        if stated(text[:300]) == SKIP:
            return False
        caveat = _caveat_in(text)
        if caveat is None:
            is_silent = terms_of(text).tags <= {"total"} and not terms_of(text).unknown
            return tied.is_tied and not notes.is_plain(text) and not is_silent
        heading = line.label or column.heading
        if caveat.kind == "scale":
            scale = meaning.scale * column.scale
            is_of_others = is_count(figure) and not self._is_of_counts
            if is_of_others or scale == caveat.factor or (scale != 1 and stated(heading)):
                return False
            if scale != 1 and not tied.is_tied:  # The heading's own unit is the nearer word.
                return False
            cause = say("formats.tied_scale", text=quote(text), heading=quote(heading))
            self._report.ask(heading, [self._sheet.shown(line.row, column.index)])
        else:
            words = quote(caveat.words)
            cause = say("formats.tied_caveat", text=quote(text), figure=figure, words=words)
        self._report.refuse_until_answered(tied.cell, cause, text[:300])
        return False
