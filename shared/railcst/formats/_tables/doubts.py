"""What makes a table that could be read too uncertain to be."""

from collections.abc import Iterable, Sequence

from railcst.method.figures import PERSONS
from railcst.text import quote, say

from .._headings import Meaning, Terms, terms_of
from .._numbers import is_count
from .._sheet import words
from ..errors import Report
from .layout import Layout
from .lines import ACCIDENT_TYPES, HARMS, Line
from .qualifiers import qualifier, qualifies_the_period
from .table import Column, Table
from .titles import text_of

_PERSONS = {"passengers", "employees", "lc_users", "unauthorised"}


def _heading(line: Line, column: Column) -> str:
    return line.label or column.heading


def distinct(lines: Iterable[Line]) -> list[tuple[Line, Column, Meaning]]:
    """A wide table's rows all mean the same."""
    firsts = {(line.label, id(line.cells)): line for line in reversed(list(lines))}.values()
    return [(line, column, meaning) for line in firsts for column, meaning in line.cells]


def check(
    table: Table, lines: Sequence[Line], remarks: Sequence[int], used: Iterable[str], report: Report
) -> None:
    """`used` are the titles that have been read as headings."""
    cells, sheet = distinct(lines), table.sheet
    figures = {meaning.figure or "" for _, _, meaning in cells}
    open_cells = [each for each in cells if not table.glossary.stated(_heading(*each[:2]))]

    def ask(line: Line, column: Column, reason: str) -> None:
        heading = _heading(line, column)
        if heading not in report.questions:
            where = sheet.where(line.row) if line.label else table.where(table.block.anchor, column)
            values = sheet.rows[line.row][column.index :] if line.label else table.cells(column)
            cause = say("formats.heading_in_doubt", heading=quote(heading), reason=reason)
            report.problem(where, cause)
            report.ask(heading, values)

    for line, column, meaning in cells:
        if meaning.doubt:
            ask(line, column, meaning.doubt)
    among_types = any("@" in each for each in figures) and "level_crossing_accidents" not in figures
    for line, column, meaning in open_cells:
        heading = _heading(line, column)
        is_own_name = "_" in heading or words(heading).startswith(("number", "nombre", "anzahl"))
        if meaning.figure == "level_crossings" and among_types and not is_own_name:
            ask(line, column, say("formats.doubt_crossings_beside_types"))

    is_of_persons = any(figure.startswith(PERSONS) for figure in figures)
    is_of_counts = all(map(is_count, figures - {""}))
    around = [(sheet.name.rpartition("/")[2], say("formats.sheet_name"), True)]
    around += [(text_of(sheet, row), sheet.row_in_words(row), True) for row in table.block.titles]
    around += [(text_of(sheet, row), sheet.row_in_words(row), False) for row in remarks]
    for text, where, is_title in around:
        if not text or text in used:
            continue
        for line, column, meaning in open_cells:
            if not meaning.figure:
                continue
            doubt = qualifier(text, is_footnote=not is_title)
            if not doubt and _may_scale(terms_of(text), meaning, is_of_counts):
                doubt = "formats.says_scale"
            if not doubt and is_title:
                doubt = _narrows(terms_of(text), meaning.figure, figures, is_of_persons)
            if doubt:
                subject = say("formats.text_in_place", text=quote(text), place=where)
                ask(line, column, say(doubt, subject=subject))


def _may_scale(title: Terms, meaning: Meaning, is_of_counts: bool) -> bool:
    """A scale is for the distances, if there are any."""
    of_km = any(tag.endswith("km") for tag in title.tags)
    fits = not is_count(meaning.figure or "") or (is_of_counts and not of_km)
    return bool(title.scales) and meaning.scale == 1 and fits


def _narrows(title: Terms, figure: str, figures: set[str], is_of_persons: bool) -> str | None:
    """The code of the message that says how the title may narrow the figure."""
    if title.tags & _PERSONS and figure.startswith("total") and not is_of_persons:
        return "formats.says_persons"
    has_types = any("@" in each or each.endswith("_accidents") for each in figures)
    is_of_accidents = figure == "accidents" or figure.endswith(("killed", "injured"))
    if title.tags & ACCIDENT_TYPES and is_of_accidents and not has_types:
        return "formats.says_type"
    only_crossings = figure == "level_crossings" and figures <= {figure, ""}
    if title.tags & {*HARMS, "accidents"} and only_crossings:
        return "formats.says_count"
    return None


def check_unread(table: Table, layout: Layout, report: Report) -> None:
    """A column that is not read may still say what the others are."""
    dated = {words(each.heading) for each in layout.values if each.year and each.parts}
    for column in layout.unread:
        if table.glossary.stated(column.heading):
            continue
        if words(column.heading) in dated:
            cause = say("formats.column_without_year")
            report.problem(table.where(table.block.anchor, column), cause)
        texts = {cell for cell in table.cells(column) if isinstance(cell, str) and len(cell) < 30}
        for text in sorted(texts)[:300]:
            if code := qualifies_the_period(text):
                cause = say("formats.column_of_periods", reason=say(code, subject=quote(text)))
                report.problem(table.where(table.block.anchor, column), cause)
                break
