"""The rows of a returns table, each with the figure that each of its values is."""

from collections.abc import Iterator
from dataclasses import dataclass

from .._headings import Meaning, Terms, meaning_of
from .._places import states_named
from ..columns import SKIP
from ..errors import Report, quote
from .blocks import holds_number
from .layout import Layout, terms_beside
from .table import Column, Table, is_total
from .titles import text_of

_HARMS = {"killed", "injured"}
_TYPES = {"crossings", "collisions", "derailments", "fires", "to_persons"}
REMARK = "read as a title, note or total, and skipped"


@dataclass(frozen=True)
class Line:
    row: int
    label: str
    cells: list[tuple[Column, Meaning]]
    state: str | None
    """That of the section that it stands in."""


class Lines:
    def __init__(self, table: Table, layout: Layout, report: Report) -> None:
        self._table, self._layout, self._report = table, layout, report
        self._known: dict[Terms, list[tuple[Column, Meaning]]] = {}
        self.remarks: list[int] = []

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

    def _labelled(self, labels: tuple[str, ...], section: Terms) -> list[tuple[Column, Meaning]]:
        """Under its section's heading, unless that has ended: "Train-km" may follow "Killed"."""
        own = terms_beside(self._table, labels)
        alone, within = self.meanings(own), self.meanings(own | section)
        is_whole = any(meaning.figure for _, meaning in alone)
        if not any(meaning.figure for _, meaning in within):
            is_breakdown = own.tags & _HARMS and section.tags & _TYPES
            return alone if is_whole and not is_breakdown else within
        if is_whole and section.scales and within != alone and meaning_of(section).figure:
            doubt = Meaning(doubt="the row above may be a heading with its unit, or be left empty")
            return [(column, doubt) for column, _ in within]
        return within

    def __iter__(self) -> Iterator[Line]:
        table, sheet, report = self._table, self._table.sheet, self._report
        section, state = Terms(), None
        needed = 1 + max(
            c.index for c in (*self._layout.values, *self._layout.states, self._layout.year) if c
        )
        for row in table.block.body:
            if all(cell == "" for cell in sheet.rows[row]):
                section = Terms()
            elif table.is_remark(row):
                text = text_of(sheet, row)
                terms = table.glossary.terms(text)
                is_label = self._layout.labels and meaning_of(terms).figure not in (
                    None,
                    "accidents",
                    "train_km",
                )
                if self._layout.labels and terms.is_understood and not is_label:
                    section = terms
                    continue
                if (
                    not self._layout.states
                    and len(text) < 60
                    and len(named := states_named(text)) == 1
                ):
                    state = min(named)
                self.remarks.append(row)
                table.skip_row(row, REMARK, report)
            elif self._is_total(row):
                table.skip_row(row, "a total, an average or a group of states is skipped", report)
            elif table.check_width(row, needed, report):
                labels = tuple(
                    filter(None, (str(sheet.shown(row, c.index)) for c in self._layout.labels))
                )
                if table.glossary.stated(" ".join(labels)) == SKIP:
                    table.skip_row(row, "--columns leaves this row out", report)
                    continue
                cells = self._labelled(labels, section)
                if not self._layout.labels or any(m.figure or m.doubt for _, m in cells):
                    yield Line(row, " ".join(labels), cells, state)
                else:
                    self._unread(row, " ".join(labels), cells)

    def _unread(self, row: int, label: str, cells: list[tuple[Column, Meaning]]) -> None:
        table, report = self._table, self._report
        if any(meaning.unused for _, meaning in cells):
            table.skip_row(row, f"the method does not use {quote(label)}", report)
        else:
            table.skip_row(row, f"unknown figure {quote(label)} is not read", report)
            values = (table.sheet.shown(row, column.index) for column, _ in cells)
            report.ask(label, (each for each in values if holds_number(each)))
