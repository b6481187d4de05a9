"""From what a workbook stores to what a person sees in it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from xml.etree.ElementTree import Element

from railcst.text import quote, say

from .._headings import terms_of
from .._numbers import find_year, is_number
from .._sheet import Cell, Sheet, cell_at
from ..errors import Report

NEVER_CALCULATED = "(formula never calculated; open and save the file)"


@dataclass(frozen=True, slots=True)
class Look:
    """What a cell's style does to its value."""

    struck: bool = False
    hidden: bool = False
    divisor: Fraction | int = 1
    unit: str = ""
    """A word such as "million" that the format shows and the value lacks."""
    remark: str = ""
    """Other text that the format shows beside the value. It counts as the cell's comment."""


PLAIN = Look()


def look_with(text: str) -> Look:
    """Of a number format that adds this text."""
    terms = terms_of(text)
    if terms.scales:
        return Look(unit=text)
    says_more = terms.unknown and re.search(r"[^\W\d]{3}|[^\W\d]\d|\d\)", text)
    return Look(remark=text) if says_more or "*" in text else PLAIN


@dataclass(frozen=True, slots=True)
class Filled:
    sheet: str
    row: int
    column: int
    text: str = ""
    """What to read in place of calamine's value, if anything."""
    span: tuple[int, int] = (1, 1)
    """The rows and columns of an ods cell that is merged."""
    look: Look = PLAIN
    is_corrected: bool = False
    """A part of its text is struck out."""


@dataclass
class Extras:
    """What a sheet has besides its cells."""

    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    comments: dict[tuple[int, int], str] = field(default_factory=dict)
    boxes: list[str] = field(default_factory=list)


def local(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.attrib.items()}


def is_on(switch: Element | None) -> bool:
    return switch is not None and attributes(switch).get("val") not in ("0", "false", "off")


def _is_figure(cell: Cell) -> bool:
    return is_number(cell) and not find_year(cell)


def _erase(sheet: Sheet, row: int, column: int, reason: str, report: Report) -> None:
    cell = cell_at(sheet.rows[row], column)
    if is_number(cell):
        report.skip(sheet.reference(row, column), cell, reason)
    if cell != "":
        sheet.rows[row][column] = ""


def strike_out(sheet: Sheet, places: Iterable[tuple[int, int]], report: Report) -> None:
    reason, labels = say("formats.struck_out"), dict[int, tuple[int, Cell]]()
    for row, column in places:
        if row < len(sheet.rows) and (cell := cell_at(sheet.rows[row], column)) != "":
            if not _is_figure(cell):
                labels.setdefault(row, (column, cell))
            report.note(sheet.where(row, column), reason)
            _erase(sheet, row, column, reason, report)
    for row, (column, label) in labels.items():
        # Without their label, the numbers would pass for those of the row above.
        cells = sheet.rows[row]
        before = [cell for cell in cells[:column] if _is_figure(cell)]
        if not before and any(map(_is_figure, cells[column:])):
            cause = say("formats.struck_label", text=quote(label))
            report.problem(sheet.where(row, column), cause)


def _indices(spans: list[range], count: int) -> list[int]:
    found: list[int] = []
    for span in sorted(spans, key=lambda each: each.start):
        found += range(max(span.start, found[-1] + 1 if found else 0), min(span.stop, count))
    return found


def _shrunk(sheet: Sheet, rows: set[int], columns: set[int]) -> Sheet:
    """A merged cell shows its text in the part of it that is not hidden."""
    merged, height, width = [], len(sheet.rows), max(map(len, sheet.rows))
    sheet.origin(0, 0)  # Refuses ranges beyond the limit on cells.
    for top, left, bottom, right in sheet.merged:
        down = [row for row in range(top, min(bottom + 1, height)) if row not in rows]
        across = [each for each in range(left, min(right + 1, width)) if each not in columns]
        if down and across:
            sheet.rows[down[0]].extend([""] * (width - len(sheet.rows[down[0]])))
            sheet.rows[down[0]][across[0]] = cell_at(sheet.rows[top], left)
            merged.append((down[0], across[0], down[-1], across[-1]))
    return replace(sheet, merged=tuple(merged))


def without_hidden(sheet: Sheet, extras: Extras, report: Report) -> Sheet:
    """Hidden headings, labels and years stay: they still say what the visible numbers are."""
    cells, reason = sheet.rows, say("formats.hidden_cells")
    rows = [r for r in _indices(extras.hidden_rows, len(cells)) if any(map(_is_figure, cells[r]))]
    columns = [
        column
        for column in _indices(extras.hidden_columns, max(map(len, cells), default=0))
        if any(_is_figure(cell_at(row, column)) for row in cells)
    ]
    if not (rows or columns):
        return sheet
    sheet = _shrunk(sheet, set(rows), set(columns))
    for row in rows:
        report.note(sheet.where(row), reason)
        below = cells[row + 1] if row + 1 < len(cells) else []
        if any(map(_is_figure, below)):  # A label that is written once still heads its group.
            for column, label in enumerate(cells[row][: len(below)]):
                if below[column] != "" or _is_figure(label):
                    break
                below[column] = label
        for column in range(len(cells[row])):
            _erase(sheet, row, column, reason, report)
    for column in columns:
        report.note(sheet.where(0, column), reason)
        for row in range(len(cells)):
            is_title = column == 0 and all(cell == "" for cell in cells[row][1:])
            if not is_title:
                _erase(sheet, row, column, reason, report)
    return sheet
