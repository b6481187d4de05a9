"""What makes a table that could be read too uncertain to be."""

from collections.abc import Iterable, Sequence

from railcst.method.figures import PERSONS
from railcst.text import quote, say

from .._caveats import Kind, beside_scale
from .._headings import Meaning, Terms, terms_of
from .._numbers import is_count
from .._sheet import words
from ..columns import SKIP
from ..errors import Report
from .layout import Layout
from .lines import ACCIDENT_TYPES, HARMS, Line
from .notes import is_plain
from .qualifiers import other_measure
from .table import Column, Table
from .titles import text_of

_PERSONS = {"passengers", "employees", "lc_users", "unauthorised"}


def _heading(line: Line, column: Column) -> str:
    return line.label or column.heading


def distinct(lines: Iterable[Line]) -> list[tuple[Line, Column, Meaning]]:
    """A wide table's rows all mean the same."""
    firsts = {(line.label, id(line.cells)): line for line in reversed(list(lines))}.values()
    return [(line, column, meaning) for line in firsts for column, meaning in line.cells]


def check(table: Table, lines: Sequence[Line], used: Iterable[str], report: Report) -> None:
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
    wholes = {each.partition("#")[0] for each in figures}
    is_of_counts = all(map(is_count, figures - {""}))
    for line, column, meaning in open_cells:
        heading, (whole, _, part) = _heading(line, column), (meaning.figure or "").partition("#")
        is_own_name = "_" in heading or words(heading).startswith(("number", "nombre", "anzahl"))
        # A kind of crossing also heads a part of the accidents at crossings.
        may_be_accidents = part and is_of_counts and "level_crossing_accidents" in wholes
        if whole == "level_crossings" and (among_types or may_be_accidents) and not is_own_name:
            ask(line, column, say("formats.doubt_crossings_beside_types"))
        is_alone = not {f"{whole}#PLATFORM", f"{whole}#ELSEWHERE"} <= figures
        if (
            part
            and whole.startswith("others")
            and is_alone
            and "part" not in terms_of(heading).tags
        ):
            ask(line, column, say("formats.doubt_only_one_part"))

    is_of_persons = any(figure.startswith(PERSONS) for figure in figures)
    around = [(sheet.name.rpartition("/")[2], say("formats.sheet_name"))]
    around += [(text_of(sheet, row), sheet.row_in_words(row)) for row in table.block.titles]
    for text, where in around:
        if not text or text in used:
            continue
        for line, column, meaning in open_cells:
            whole = (meaning.figure or "").partition("#")[0]
            if whole and (
                doubt := other_measure(text)
                or _narrows(terms_of(text), whole, wholes, is_of_persons)
            ):
                subject = say("formats.text_in_place", text=quote(text), place=where)
                ask(line, column, say(doubt, subject=subject))


def _narrows(title: Terms, figure: str, figures: set[str], is_of_persons: bool) -> str | None:
    """The code of the message that says how the title may narrow the figure."""
    if title.tags & _PERSONS and figure.startswith("total") and not is_of_persons:
        return "formats.says_persons"
    services = title.tags & {"passengers", "passenger_train_km", "freight"}
    is_of_more = title.tags & {*HARMS, "accidents", "total"} or "passenger_train_km" in figures
    if figure == "train_km" and len(services) == 1 and not is_of_more:
        return "formats.says_trains"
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
        if is_plain(column.heading):
            continue
        texts = {cell for cell in table.cells(column) if isinstance(cell, str) and len(cell) < 30}
        for text in sorted(texts)[:300]:
            caveat = beside_scale(text)
            if caveat and caveat.kind is not Kind.SUICIDES and table.glossary.stated(text) != SKIP:
                reason = say(caveat.code, subject=quote(text))
                cause = say("formats.column_of_periods", reason=reason)
                report.problem(table.where(table.block.anchor, column), cause)
                break
