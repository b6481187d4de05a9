"""One table: what each of its columns is, and which of its rows hold data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from railcst.method import UNITS
from railcst.method.figures import CASUALTIES
from railcst.text import Message, listing, quote, say

from .._headings import Meaning, Terms, combined, meaning_of, terms_of
from .._marks import unmarked
from .._numbers import find_year, is_count, is_missing
from .._sheet import Cell, Sheet, cell_at, words
from .._states import nearby_state, state_in
from .._vocabulary import TOTAL_ROW
from ..columns import SKIP
from ..countries import is_aggregate
from ..errors import Report
from ..model import ACCIDENTS, RETURNS, TARGETS
from .blocks import Block, holds_number
from .glossary import Glossary
from .titles import text_of

_WIDEST = 2000


@dataclass
class Column:
    index: int
    parts: tuple[str, ...]
    """Its heading, with the merged headings and the units above and below it."""
    maybe: tuple[str, ...] = ()
    """Headings to its left that would span it, if the sheet had kept its merged cells."""
    role: str | None = None
    """The dimension that it holds, such as the state."""
    scale: Fraction = Fraction(1)
    year: int | None = None
    state: str | None = None

    @property
    def heading(self) -> str:
        return " ".join(self.parts)


def is_total(cell: Cell) -> bool:
    """A row of totals or averages, or one for a group of states."""
    if not isinstance(cell, str) or cell.isdigit() or len(cell) > 200:
        return False
    span = re.fullmatch(r"(\d{4}) ?[-–] ?(\d{4})", cell)
    if span and int(span[2]) - int(span[1]) > 1:  # Two years may be a financial year.
        return True
    return is_aggregate(unmarked(cell)) or bool(re.search(TOTAL_ROW, words(unmarked(cell))))


class Table:
    def __init__(self, sheet: Sheet, block: Block, glossary: Glossary) -> None:
        self.sheet, self.block, self.glossary = sheet, block, glossary
        width = max(len(sheet.rows[row]) for row in (*block.header, *block.body[:_WIDEST]))
        self.columns = [self._column(index) for index in range(min(width, _WIDEST))]
        self._place_columns()

    def _maybe(self, row: int, index: int) -> str:
        """In a CSV file a merged heading stands in its first column only."""
        if self.sheet.merged or row == self.block.header[-1] or row > self.block.anchor:
            return ""
        left = (cell for cell in reversed(self.sheet.rows[row][:index]) if cell != "")
        text = next(left, "")
        return "" if self.glossary.dimension(text) else str(text)

    def _column(self, index: int) -> Column:
        shown = {row: str(self.sheet.shown(row, index)) for row in self.block.header}
        parts = tuple(dict.fromkeys(filter(None, shown.values())))
        maybe = (self._maybe(row, index) for row, text in shown.items() if not text and parts)
        column = Column(index, parts, tuple(filter(None, maybe)))
        for text in (column.heading, *reversed(parts)):
            if dimension := self.glossary.dimension(text):
                column.role, column.scale = dimension
                break
        if column.role == "value":  # Its unit may stand in a row of its own.
            units = combined(terms_of(part) for part in parts if part != text)
            column.scale *= min(units.scales, default=1)
        return column

    def _place_columns(self) -> None:
        """Years and states that stand in the header belong to their columns."""
        roles = {each.role for each in self.columns}
        has_years = any(find_year(part) for each in self.columns for part in each.parts)
        # Where the rows have their years, a year in a heading is a word like any other.
        down = (each for each in self.of_role("year") if not any(map(find_year, each.parts)))
        takes_years = not any(any(map(find_year, self.cells(each))) for each in down)
        # In a form, "State" stands under "Year", over the names of the figures.
        takes_states = all(self._is_form_label(each) for each in self.of_role("state"))
        for column in self.columns:
            if column.role and not (takes_years and any(map(find_year, column.parts))):
                continue
            kept = []
            for part in (*column.maybe, *column.parts):
                inside = re.search(r"(?<![\d/–-])\b(19|20)\d\d\b(?![\d/–-])", part)
                # Saved as text, a raised footnote mark joins its year: "20231)".
                bare = re.sub(r"(?<=^\d{4})\d\)$", "", part)
                if takes_years and (year := find_year(bare)):
                    column.year = year
                elif inside and "year" not in roles and not has_years:
                    column.year = int(inside[0])
                    kept.append(part.replace(inside[0], " "))
                elif self.glossary.dimension(part):
                    continue
                elif takes_states and terms_of(part).unknown and nearby_state(part):
                    column.state = nearby_state(part)
                else:
                    kept.append(part)
            if column.year or column.state:
                column.maybe = tuple(each for each in column.maybe if each in kept)
                column.parts = tuple(each for each in kept if each not in column.maybe)
                column.role = None

    def _is_form_label(self, column: Column) -> bool:
        are_fields = len(column.parts) > 1 and all(map(self.glossary.dimension, column.parts))
        return are_fields and not any(map(state_in, self.cells(column)))

    def of_role(self, role: str) -> list[Column]:
        return [each for each in self.columns if each.role == role]

    def terms(self, column: Column, *, spanned: bool = False) -> Terms:
        """The sender's word on the whole heading comes first, then on each part of it."""
        if column.role == "value":
            return Terms()
        parts = (*column.maybe, *column.parts) if spanned else column.parts
        if stated := self.glossary.stated(" ".join(parts)):
            return terms_of(stated)
        apart = combined(map(self.glossary.terms, parts))
        together = terms_of(" ".join(parts))  # "Level crossing" may stand over "users killed".
        return together if apart.unknown and not together.unknown else apart

    def _implied(self, column: Column, beside: Terms) -> Terms:
        """What the neighbours say of a short heading: "Other" ends a list of types of accident."""
        own = self.terms(column).tags
        left = self.terms(self.columns[column.index - 1]).tags if column.index else frozenset()
        if own == {"others"} and left & {"collisions", "derailments", "fires", "to_persons"}:
            return terms_of("accidents")
        tags = self.terms(column, spanned=True).tags | beside.tags
        is_everyone = tags in ({"persons", "killed"}, {"persons", "injured"})
        # Alone, "Persons killed" may head a column whose rows say who they are.
        if is_everyone and (tags == beside.tags or self._has_column_of_passengers):
            return terms_of("total")
        return Terms()

    @cached_property
    def _has_column_of_passengers(self) -> bool:
        meanings = (meaning_of(self.terms(each)) for each in self.columns)
        return any(each.figure == "passengers_killed" for each in meanings)

    def meaning(self, column: Column, beside: Terms) -> Meaning:
        """Of a cell under this column, in a row whose labels say `beside`."""
        if any(self.glossary.stated(text) == SKIP for text in (column.heading, *column.parts)):
            return Meaning(unused=True)
        beside |= self._implied(column, beside)
        own = meaning_of(self.terms(column) | beside)
        if self.glossary.stated(column.heading) and own.figure:
            return own
        spanned = meaning_of(self.terms(column, spanned=True) | beside)
        # A workbook would have kept the merged cell, and a count is not given in millions.
        may_span = self.sheet.delimiter and (
            own.figure != spanned.figure or not is_count(own.figure or "")
        )
        is_narrowed = spanned.figure or (own.figure == "train_km" and spanned.unused)
        if own.figure and is_narrowed and own != spanned and may_span:
            return Meaning(
                doubt=say("formats.doubt_heading_to_the_left", text=quote(column.maybe[-1]))
            )
        if (spanned.unused and not own.figure) or not (own.figure or own.doubt or own.unused):
            own = spanned if spanned != Meaning() else own
        alone = (meaning_of(self.glossary.terms(part) | beside).figure for part in column.parts)
        if own == Meaning() and len(column.parts) > 1 and any(alone):
            if unknown := self.terms(column).unknown:
                return Meaning(doubt=say("formats.doubt_words", words=listing(map(quote, unknown))))
            return Meaning(doubt=say("formats.doubt_parts"))
        return own

    @cached_property
    def figures(self) -> dict[int, Meaning]:
        """The columns that name a figure by themselves."""
        meanings = {c.index: self.meaning(c, Terms()) for c in self.columns if not c.role}
        return {index: meaning for index, meaning in meanings.items() if meaning.figure}

    @property
    def kind(self) -> str:
        roles, figures = {c.role for c in self.columns}, {m.figure for m in self.figures.values()}
        if roles & {"base_from", "base_to", "applies_from"} or {"set", "unit", "value"} <= roles:
            return TARGETS
        if roles - {None} == {"state", "unit", "value"} and self._has_units_of_targets():
            return TARGETS
        has_some = "year" not in roles and figures <= set(CASUALTIES)
        is_of_accidents = has_some or figures == set(CASUALTIES)
        return ACCIDENTS if "date" in roles and is_of_accidents else RETURNS

    def _has_units_of_targets(self) -> bool:
        return any(
            str(cell).replace(",", ".") in UNITS for cell in self.cells(self.of_role("unit")[0])
        )

    def header_cells(self) -> Message:
        return listing(map(quote, self.sheet.filled(self.block.anchor)), 12)

    @property
    def header_where(self) -> str:
        return self.sheet.where(self.block.anchor)

    def where(self, row: int, column: Column) -> str:
        return self.sheet.where(row, column.index, column.heading[:60])

    def cells(self, column: Column) -> Iterator[Cell]:
        return (cell_at(self.sheet.rows[row], column.index) for row in self.block.body)

    def written_once(self, column: Column) -> dict[int, Cell]:
        """By row, what its empty cells stand for, if the column names each group only once."""
        found: dict[int, Cell] = {}
        above: Cell = ""
        for row in self.block.body:
            cell = self.sheet.shown(row, column.index)
            if cell != "" and cell == above:
                return {}
            if cell != "" or not self.sheet.filled(row):
                above = cell
            elif above != "":
                found[row] = above
        return {} if self.sheet.is_json else found

    def skip_row(self, row: int, reason: Message, report: Report) -> None:
        report.note(self.sheet.where(row), reason)
        skip_numbers(self.sheet, row, reason, report)

    def skip_remark(self, row: int, report: Report) -> None:
        text = quote(text_of(self.sheet, row))
        self.skip_row(row, say("formats.skipped_remark", text=text), report)

    def skip_column(self, column: Column, reason: Message, report: Report) -> None:
        report.note(self.sheet.where(self.block.anchor, column.index), reason)
        for row, cell in zip(self.block.body, self.cells(column), strict=True):
            if not report.has_skipped_enough and holds_number(cell):
                report.skip(self.sheet.reference(row, column.index), cell, reason)

    def is_remark(self, row: int) -> bool:
        """A row of the body that holds no data."""
        cells = self.sheet.filled(row)
        states = (self.sheet.shown(row, each.index) for each in self.of_role("state"))
        if len(cells) > 1 and any(map(state_in, states)):
            return False
        numbers = sum(map(holds_number, cells))
        if re.match(r"(?i)[*#(¹²³†]|.*:(\s|$)|notes?\b|source\b", str(cells[0])[:200]):
            return len(cells) == 1 or (numbers < 2 and not self.glossary.is_figure(cells[0]))
        is_footnote = len(cells) == 2 and len(str(cells[0])) < 3 and not holds_number(cells[1])
        return is_footnote or not (numbers or any(map(is_missing, cells[1:])))

    def check_width(self, row: int, needed: int, report: Report) -> bool:
        cells, width = self.sheet.rows[row], max(len(self.sheet.rows[r]) for r in self.block.header)
        if self.sheet.delimiter and len(cells) < needed:
            cause = say("formats.row_too_short", cells=len(cells), width=width)
        elif any(cell != "" for cell in cells[min(width, _WIDEST) :]):
            cause = say("formats.row_too_long", cells=len(cells), width=width)
        else:
            return True
        report.problem(self.sheet.where(row), cause)
        return False


def skip_numbers(sheet: Sheet, row: int, reason: Message, report: Report) -> None:
    if report.has_skipped_enough:
        return
    for index, cell in enumerate(sheet.rows[row]):
        if holds_number(cell):
            report.skip(sheet.reference(row, index), cell, reason)
