"""What makes a table that could be read too uncertain to be."""

import re
from collections.abc import Iterable, Sequence

from railcst.method.units import PERSONS

from .._headings import Meaning, terms_of
from .._numbers import is_count
from .._sheet import words
from ..errors import Report, quote
from .lines import Line
from .table import Column, Table
from .titles import counts_suicides, text_of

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

    for row in (*table.block.titles, *remarks):
        text = text_of(sheet, row)
        if not text or text in used:
            continue
        terms, is_title = terms_of(text), row in table.block.titles
        about = f"{quote(text)} in {sheet.where(row)}"
        of_km = any(tag.endswith("km") for tag in terms.tags)
        persons = terms.tags & {"passengers", "employees", "lc_users", "unauthorised"}
        for line, column, meaning in (each for each in open_cells if each[2].figure):
            figure = meaning.figure or ""
            # A scale is for the distances, if there are any.
            may_scale = not is_count(figure) or (not of_km and all(map(is_count, figures - {""})))
            if terms.scales and meaning.scale == 1 and may_scale:
                ask(line, column, f"{about} names a scale that may be meant for it")
            elif (
                is_title and counts_suicides(text) and re.search("killed|injured|accidents", figure)
            ):
                ask(line, column, f"{about} speaks of suicides, which do not count")
            elif (
                is_title
                and persons
                and figure.startswith("total")
                and not any(f.startswith(PERSONS) for f in figures)
            ):
                ask(line, column, f"{about} may limit it to some persons")
