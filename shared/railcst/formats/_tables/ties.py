"""Text that is tied to a number. It is understood, asked about, or raises a doubt."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from railcst.text import quote, say

from .._caveats import Kind, caveat_in, without_scales
from .._headings import Meaning, terms_of
from .._numbers import is_count, is_missing
from .._sheet import Cell, words
from .._states import state_in, states_named
from ..columns import SKIP
from ..errors import Report
from . import notes
from .blocks import holds_number
from .layout import Layout
from .lines import Line, Lines
from .table import Column, Table
from .titles import narrows, text_of

_NEAR = 40
"""How many rows, past a table and at a sheet's end, may hold its footnotes."""
_MOST_NOTES = 200


@dataclass(frozen=True)
class _Text:
    cell: str
    text: str
    is_tied: bool = True
    """A title or a sheet of notes is not: only its caveats count, and words that narrow."""
    from_row: int = 0
    years: frozenset[int] = frozenset()
    """If a note names some of the table's years, it is about those."""

    @cached_property
    def may_narrow(self) -> bool:
        """Then even a title raises a doubt."""
        is_note = self.is_tied or notes.is_plain(self.text) or notes.footnote_mark(self.text)
        return not is_note and narrows(self.text)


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
        self._remarks = set(lines.remarks)
        around = [*self._read_notes(lines), *self._titles(layout)]
        # A caveat may hold for more rows and years than its place or its words suggest.
        caveats = [replace(e, from_row=0, years=frozenset()) for e in around if caveat_in(e.text)]
        others = [e for e in around if (e.is_tied or e.may_narrow) and not caveat_in(e.text)]
        self._around = caveats[:_MOST_NOTES] + others[:_MOST_NOTES]
        # Most tables have no text that could be tied to a figure.
        self._is_bare = not (
            self._around
            or self._beside
            or self._footnotes
            or self._sheet.comments
            or table.glossary.has_statements
            or any(column.year and column.maybe for line in found for column, _ in line.cells)
        )

    def _may_hold_remarks(self, column: Column) -> bool:
        return not self._table.glossary.stated(column.heading) and (
            column.heading.casefold() in ("", "note", "notes") or not notes.is_plain(column.heading)
        )

    def _row_text(self, row: int, *, is_tied: bool) -> _Text:
        first = next(index for index, cell in enumerate(self._sheet.rows[row]) if cell != "")
        text = " ".join(map(str, self._sheet.filled(row)))
        return _Text(self._sheet.reference(row, first), text, is_tied)

    def _titles(self, layout: Layout) -> Iterator[_Text]:
        """The sheet's name, the titles, and the header's words that head no number."""
        sheet, table = self._sheet, self._table
        texts = [_Text(f"sheet {sheet.name!r}", sheet.name.rpartition("/")[2], is_tied=False)]
        texts += (self._row_text(r, is_tied=False) for r in table.block.titles if sheet.filled(r))
        for column in table.columns:
            cell = sheet.reference(table.block.anchor, column.index) if column.parts else ""
            if column in self._keys:
                unknown = (each for each in column.parts if not table.glossary.dimension(each))
                texts += (_Text(cell, each, is_tied=False) for each in unknown)
            elif column in (*layout.unread, *layout.values) and not any(table.cells(column)):
                names_no_figure = terms_of(column.heading).tags <= {"km"}
                caveat = caveat_in(column.heading) if names_no_figure else None
                if caveat and caveat.kind is Kind.SCALE:
                    texts.append(_Text(cell, column.heading, is_tied=False))
        # The sender has already said what a text means that serves as a heading.
        yield from (each for each in texts if not table.glossary.stated(each.text[:300]))

    @cached_property
    def _marks_in_use(self) -> set[str]:
        block, rows = self._table.block, self._sheet.rows
        data = (row for row in (*block.header, *block.body) if row not in self._remarks)
        texts = {cell for row in data for cell in rows[row] if isinstance(cell, str)}
        return {mark for text in texts for mark in notes.marks_on(text[:300])}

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
            elif caveat_in(note.text) and notes.footnote_mark(note.text) not in self._marks_in_use:
                yield replace(note, is_tied=False)
        yield from loose

    def _on_cells(self, places: Iterable[tuple[int, int]]) -> Iterator[_Text]:
        """Their comments and footnotes."""
        sheet = self._sheet
        if not sheet.comments and not self._footnotes:
            return
        for place in places:
            if comment := sheet.comments.get(sheet.origin(*place)):
                yield _Text(sheet.reference(*sheet.origin(*place)), comment)
            mark = comment if comment and len(comment) < 5 else ""  # From a number format.
            marks = notes.marks_on(f"{sheet.shown(*place)}{mark}"[:300])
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
            found = list(self._on_cells(places))
            if column.year:  # In a CSV file, "Forecast" stands over the first of its years only.
                where = self._sheet.where(self._table.block.header[0])
                found += (_Text(where, text, is_tied=False) for text in column.maybe)
            self._of_columns[column.index] = found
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
        if self._is_bare:
            return ""
        around = (each for each in self._around if each.from_row <= line.row)
        texts = (
            *self._on_cells([(line.row, column.index)]),
            *self._of_row(line.row),
            *self._of_column(column),
            *(each for each in around if not each.years or year in each.years),
        )
        doubted = [each for each in texts if self._is_open(each, line, column, meaning)]
        doubted += self._in_explained_headings(line, column, meaning)
        for each in doubted:
            self._report.doubt(each.cell, each.text)
        return doubted[0].cell if doubted else ""

    def _in_explained_headings(
        self, line: Line, column: Column, meaning: Meaning
    ) -> Iterator[_Text]:
        """The sender has said which figure a heading is, and may have overlooked a word of it."""
        header = self._table.block.anchor
        headings = [(line.row, column.index, line.label)]
        headings += ((header, each.index, each.heading) for each in (column, *self._keys))
        for row, index, text in headings:
            is_explained = text and self._table.glossary.stated(text) not in (None, SKIP)
            caveat = caveat_in(text) if is_explained else None
            if caveat is None:
                continue
            cell, is_unscaled = self._sheet.reference(row, index), meaning.scale * column.scale == 1
            if caveat.kind is not Kind.SCALE:
                yield _Text(cell, text)
            elif caveat.factor and is_unscaled and not is_count(meaning.figure or ""):
                cause = say("formats.explained_without_scale", heading=quote(text))
                self._report.refuse_until_answered(cell, cause, text)

    def _is_open(self, tied: _Text, line: Line, column: Column, meaning: Meaning) -> bool:
        """Whether it leaves a doubt. A caveat refuses the file instead."""
        text, figure, stated = tied.text, meaning.figure or "", self._table.glossary.stated
        if stated(text[:300]) == SKIP:
            return False
        caveat = caveat_in(text)
        if caveat is None:
            terms = terms_of(notes.without_mark(text))
            is_silent = terms.tags <= {"total"} and not terms.unknown
            return tied.may_narrow or (tied.is_tied and not notes.is_plain(text) and not is_silent)
        heading = line.label or column.heading
        if caveat.kind is Kind.SCALE:
            scale = meaning.scale * column.scale
            is_of_km = any(tag.endswith("km") for tag in terms_of(text).tags)
            is_of_others = is_count(figure) and (is_of_km or not self._is_of_counts)
            is_applied = scale == caveat.factor or scale in without_scales(words(text))[1]
            if is_of_others or is_applied or (scale != 1 and stated(heading)):
                return tied.may_narrow
            if scale != 1 and not tied.is_tied:  # The heading's own unit is the nearer word.
                return tied.may_narrow
            cause = say("formats.tied_scale", text=quote(text), heading=quote(heading))
            self._report.ask(heading, [self._sheet.shown(line.row, column.index)])
        elif tied.is_tied:
            said, whole = quote(caveat.words), figure.partition("#")[0]
            cause = say("formats.tied_caveat", text=quote(text), figure=whole, words=said)
        else:
            cause = say("formats.caveat_around", reason=say(caveat.code, subject=quote(text)))
        self._report.refuse_until_answered(tied.cell, cause, text[:300])
        return False
