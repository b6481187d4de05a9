"""The rows of a returns table, each with the figure that each of its values is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from railcst.text import quote, say

from .._headings import Meaning, Terms, meaning_of, terms_of
from .._states import states_named
from .._vocabulary import CROSSING_KINDS
from ..columns import SKIP
from ..errors import Report
from .blocks import holds_number
from .layout import Layout, terms_beside
from .qualifiers import qualifier
from .table import Column, Table, is_total
from .titles import text_of

HARMS = {"killed", "injured"}
ACCIDENT_TYPES = {"crossings", "collisions", "derailments", "fires", "to_persons"}


@dataclass(frozen=True)
class Line:
    row: int
    label: str
    cells: list[tuple[Column, Meaning]]
    state: str | None
    """That of the section that it stands in."""


@dataclass(frozen=True)
class _Section:
    state: str | None = None
    terms: Terms = field(default_factory=Terms)
    excluded: str = ""
    """Why its rows are no figures of a return."""


class Lines:
    def __init__(self, table: Table, layout: Layout, report: Report) -> None:
        self._table, self._layout, self._report = table, layout, report
        self._known: dict[Terms, list[tuple[Column, Meaning]]] = {}
        self.remarks: list[int] = []
        self._whole = Terms()  # Of the row that "of which" refers to.
        self._groups = {each.index: table.written_once(each) for each in layout.labels[:-1]}
        self.unknown: list[tuple[int, str]] = []
        """The rows that hold numbers under a label that is not understood."""
        rows, backwards = table.sheet.rows, reversed(table.block.body)
        self.last_data = next((row for row in backwards if any(map(holds_number, rows[row]))), 0)

    def meanings(self, beside: Terms) -> list[tuple[Column, Meaning]]:
        if beside not in self._known:
            terms = beside | self._layout.common
            self._known[beside] = [(c, self._table.meaning(c, terms)) for c in self._layout.values]
        return self._known[beside]

    def _is_total(self, row: int) -> bool:
        layout, sheet = self._layout, self._table.sheet
        named = [sheet.shown(row, c.index) for c in (*layout.states, layout.year) if c]
        if layout.labels or any(cell != "" for cell in named):
            return any(map(is_total, named))
        return any(map(is_total, sheet.rows[row]))

    def _doubt(self, doubt: str) -> list[tuple[Column, Meaning]]:
        return [(column, Meaning(doubt=doubt)) for column in self._layout.values]

    def _as_part(self, own: Terms) -> Terms:
        return own | Terms(self._whole.tags - {"total"}, self._whole.scales)

    def _in_list(self, own: Terms, section: Terms) -> Terms:
        """A short label, such as "Other" or "Manual", goes on with the list above it."""
        above = self._whole.tags
        is_of_types = above & (ACCIDENT_TYPES - {"crossings"}) or above >= {"others", "accidents"}
        if own.tags == {"others"} and is_of_types and not section.tags & HARMS:
            return own | terms_of("accidents")
        if own.tags and own.tags <= {*CROSSING_KINDS, "part"} and "crossings" in above:
            return Terms(own.tags - {"part"} | above - set(CROSSING_KINDS), own.scales, own.unknown)
        return own

    def _labelled(self, labels: tuple[str, ...], section: Terms) -> list[tuple[Column, Meaning]]:
        """Under its section's heading, unless that has ended: "Train-km" may follow "Killed"."""
        own = self._in_list(terms_beside(self._table, labels), section)
        is_kind = own.tags & set(CROSSING_KINDS) and not own.tags & {"accidents", "part"}
        is_counted = " ".join(labels).casefold().startswith("number")
        if (
            is_kind
            and self._whole.tags >= {"crossings", "accidents"}
            and not (is_counted or "accidents" in section.tags)
        ):
            return self._doubt(say("formats.doubt_crossings"))
        if "part" in own.tags and self._whole.is_understood:
            return self.meanings(self._as_part(own))
        alone, within = self.meanings(own), self.meanings(own | section)
        figures = {m.figure.partition("#")[0] for _, m in alone if m.figure}
        if any(meaning.figure for _, meaning in within):
            self._whole = own | section
            if figures and section.scales and within != alone and meaning_of(section).figure:
                return self._doubt(say("formats.doubt_row_above"))
            return within
        self._whole = own if figures else own | section
        is_stated = self._table.glossary.stated(" ".join(labels))
        if figures == {"level_crossings"} and section.tags & HARMS and not is_stated:
            return self._doubt(say("formats.doubt_crossings_under_casualties"))
        is_of_some_trains = section.tags & {"freight", "passengers"} and not section.tags & HARMS
        if figures == {"train_km"} and is_of_some_trains and not (is_stated or "total" in own.tags):
            return self._doubt(say("formats.doubt_label_above"))
        is_breakdown = own.tags & HARMS and section.tags & ACCIDENT_TYPES
        return alone if figures and not is_breakdown else within

    def _labels(self, row: int) -> tuple[tuple[str, ...], bool]:
        """With the label of its group, and whether it is uncertain that the group goes on."""
        shown = {c.index: str(self._table.sheet.shown(row, c.index)) for c in self._layout.labels}
        own = tuple(filter(None, shown.values()))
        above = {index: str(group[row]) for index, group in self._groups.items() if row in group}
        if not above or not own:
            return own, False
        grouped = tuple(filter(None, (shown | above).values()))
        alone, within = (
            {meaning.figure for _, meaning in self.meanings(terms_beside(self._table, labels))}
            for labels in (own, grouped)
        )
        if any(alone) and not any(within):
            is_freight = "freight" in terms_beside(self._table, grouped).tags
            return own, is_freight and "train_km" in alone
        self._report.note(self._table.sheet.where(row), say("formats.written_once"))
        return grouped, any(alone) and alone != within

    def _heads_data(self, row: int) -> bool:
        table, below = self._table, row + 1
        is_filled = below in table.block.body and bool(table.sheet.filled(below))
        return is_filled and not table.is_remark(below)

    def _after_remark(self, row: int, section: _Section) -> _Section:
        """A row without numbers may begin a section, and then ends the one before."""
        table, text = self._table, text_of(self._table.sheet, row)
        terms, named = table.glossary.terms(text), states_named(text)
        is_left_empty = meaning_of(terms).figure not in (None, "accidents", "train_km") or (
            section.terms.tags & HARMS and meaning_of(terms | section.terms).figure
        )
        is_heading = bool(self._layout.labels) and not is_left_empty
        # A scale that heads no row is a note, and may be meant for any.
        if is_heading and terms.is_understood and (not terms.scales or self._heads_data(row)):
            terms = self._as_part(terms) if "part" in terms.tags else terms
            return _Section(section.state, terms)
        table.skip_remark(row, self._report)
        is_note = re.match(r"[*#(¹²³†]", text) or row > self.last_data
        if not is_note and table.glossary.stated(text) != SKIP and (code := qualifier(text)):
            subject = say("formats.text_above", text=quote(text))
            return _Section(section.state, excluded=say(code, subject=subject))
        self.remarks.append(row)
        if not self._layout.states and len(text) < 60 and len(named) == 1:
            return _Section(min(named), section.terms)
        return _Section(section.state) if is_heading else section

    def __iter__(self) -> Iterator[Line]:
        table, sheet, report, layout = self._table, self._table.sheet, self._report, self._layout
        section = _Section()
        needed = 1 + max(c.index for c in (*layout.values, *layout.states, layout.year) if c)
        for row in table.block.body:
            if not sheet.filled(row):
                section = _Section(section.state, excluded=section.excluded)
            elif table.is_remark(row):
                section = self._after_remark(row, section)
            elif section.excluded:
                table.skip_row(row, say("formats.skipped_section", reason=section.excluded), report)
            elif self._is_total(row):
                table.skip_row(row, say("formats.skipped_total"), report)
            elif table.check_width(row, needed, report):
                labels, is_uncertain = self._labels(row)
                if table.glossary.stated(" ".join(labels)) == SKIP:
                    table.skip_row(row, say("formats.skipped_by_columns"), report)
                    self._whole = Terms()
                    continue
                cells = self._labelled(labels, section.terms)
                if is_uncertain and not table.glossary.stated(" ".join(labels)):
                    cells = self._doubt(say("formats.doubt_label_above"))
                if not layout.labels or any(m.figure or m.doubt for _, m in cells):
                    yield Line(row, " ".join(labels), cells, section.state)
                else:
                    self._unread(row, " ".join(labels), cells)

    def _unread(self, row: int, label: str, cells: list[tuple[Column, Meaning]]) -> None:
        table, report = self._table, self._report
        if any(meaning.unused for _, meaning in cells):
            table.skip_row(row, say("formats.not_used", heading=quote(label)), report)
        else:
            table.skip_row(row, say("formats.unknown_figure", heading=quote(label)), report)
            values = (table.sheet.shown(row, column.index) for column, _ in cells)
            numbers = [each for each in values if holds_number(each)]
            report.ask(label, numbers)
            if numbers and table.glossary.terms(label).unknown:
                self.unknown.append((row, label))
