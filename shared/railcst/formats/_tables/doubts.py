"""What makes a table that could be read too uncertain to be."""

from collections.abc import Iterable, Sequence

from railcst.method.figures import PERSONS

from .._headings import Meaning, Terms, terms_of
from .._numbers import is_count
from .._sheet import words
from ..errors import Report, quote
from .layout import Layout
from .lines import ACCIDENT_TYPES, HARMS, Line
from .qualifiers import qualifier, qualifies_the_period
from .table import Column, Table
from .titles import text_of

_PERSONS = {"passengers", "employees", "lc_users", "unauthorised"}
SAY_WHICH = "say what it is with --columns"


def _heading(line: Line, column: Column) -> str:
    return line.label or column.heading


def _distinct(lines: Iterable[Line]) -> list[tuple[Line, Column, Meaning]]:
    """A wide table's rows all mean the same."""
    firsts = {(line.label, id(line.cells)): line for line in reversed(list(lines))}.values()
    return [(line, column, meaning) for line in firsts for column, meaning in line.cells]


def check(
    table: Table, lines: Sequence[Line], remarks: Sequence[int], used: Iterable[str], report: Report
) -> None:
    """`used` are the titles that have been read as headings."""
    cells, sheet = _distinct(lines), table.sheet
    figures = {meaning.figure or "" for _, _, meaning in cells}
    open_cells = [each for each in cells if not table.glossary.stated(_heading(*each[:2]))]

    def ask(line: Line, column: Column, cause: str) -> None:
        heading = _heading(line, column)
        if heading not in report.questions:
            where = sheet.where(line.row) if line.label else table.where(table.block.anchor, column)
            report.problem(where, f"{quote(heading)} is not read, as {cause}; {SAY_WHICH}")
            report.ask(
                heading, sheet.rows[line.row][column.index :] if line.label else table.cells(column)
            )

    for line, column, meaning in cells:
        if meaning.doubt:
            ask(line, column, meaning.doubt)
    among_types = any("@" in each for each in figures) and "level_crossing_accidents" not in figures
    for line, column, meaning in open_cells:
        is_own_name = words(_heading(line, column)).startswith(("number", "nombre", "anzahl"))
        if (
            meaning.figure == "level_crossings"
            and among_types
            and not is_own_name
            and "_" not in _heading(line, column)
        ):
            ask(line, column, "beside types of accident it may count accidents or crossings")

    is_of_persons = any(figure.startswith(PERSONS) for figure in figures)
    is_of_counts = all(map(is_count, figures - {""}))
    around = [(sheet.name.rpartition("/")[2], "the sheet's name", True)]
    around += [(text_of(sheet, row), sheet.where(row), True) for row in table.block.titles]
    around += [(text_of(sheet, row), sheet.where(row), False) for row in remarks]
    for text, where, is_title in around:
        if not text or text in used:
            continue
        for line, column, meaning in open_cells:
            if not meaning.figure:
                continue
            doubt = qualifier(text, is_footnote=not is_title)
            if not doubt and _may_scale(terms_of(text), meaning, is_of_counts):
                doubt = "names a scale that may be meant for it"
            if not doubt and is_title:
                doubt = _narrows(terms_of(text), meaning.figure, figures, is_of_persons)
            if doubt:
                ask(line, column, f"{quote(text)} in {where} {doubt}")


def _may_scale(title: Terms, meaning: Meaning, is_of_counts: bool) -> bool:
    """A scale is for the distances, if there are any."""
    of_km = any(tag.endswith("km") for tag in title.tags)
    fits = not is_count(meaning.figure or "") or (is_of_counts and not of_km)
    return bool(title.scales) and meaning.scale == 1 and fits


def _narrows(title: Terms, figure: str, figures: set[str], is_of_persons: bool) -> str | None:
    if title.tags & _PERSONS and figure.startswith("total") and not is_of_persons:
        return "may limit it to some persons"
    has_types = any("@" in each or each.endswith("_accidents") for each in figures)
    is_of_accidents = figure == "accidents" or figure.endswith(("killed", "injured"))
    if title.tags & ACCIDENT_TYPES and is_of_accidents and not has_types:
        return "may limit it to one type of accident"
    if (
        title.tags & {*HARMS, "accidents"}
        and figure == "level_crossings"
        and figures <= {figure, ""}
    ):
        return "may make it a count of accidents or casualties"
    return None


def check_unread(table: Table, layout: Layout, report: Report) -> None:
    """A column that is not read may still say what the others are."""
    dated = {words(each.heading) for each in layout.values if each.year and each.parts}
    for column in layout.unread:
        if table.glossary.stated(column.heading):
            continue
        if words(column.heading) in dated:
            cause = "it names no year, and the others do; put the year in its heading"
            report.problem(table.where(table.block.anchor, column), cause)
        texts = {cell for cell in table.cells(column) if isinstance(cell, str) and len(cell) < 30}
        for text in sorted(texts)[:300]:
            if doubt := qualifies_the_period(text):
                remedy = "leave those rows out, or skip the column with --columns"
                report.problem(
                    table.where(table.block.anchor, column), f"{quote(text)} {doubt}; {remedy}"
                )
                break
