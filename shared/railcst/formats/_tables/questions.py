"""Labels and headings that are not understood, and too close to our figures to be skipped."""

import re
from collections.abc import Sequence

from railcst.text import quote, say

from .._caveats import speaks_of_casualties
from .._headings import Terms, terms_of
from .._sheet import words
from ..errors import Report
from .blocks import holds_number
from .layout import Layout
from .lines import HARMS, Line, Lines
from .qualifiers import qualifier
from .table import Column, Table, is_total
from .titles import text_of

_PERSONS = {"passengers", "employees", "lc_users", "unauthorised", "others"}
_PERIOD = (
    r"quarters?|qtr|months?|half|half year|semesters?|weeks?|seasons?|periode?s?|trimestr[eu]"
    r"|semestre|mois|mese?|quartal|monat|halbjahr|zeitraum|k[vw]arta+l|miesiac|maand"
)
_SORTS = re.compile(
    rf"\b({_PERIOD}|[ck]ategor\w+|types?|typ|tipo|kinds?|class|classe|art|modes?|gauge|traction"
    r"|regions?|regione|areas?|zones?|provinces?|districts?|county|city|location|bundesland|gebiet"
    r"|lines?|lignes?|strecken?\w*|routes?|corridors?|sections?|networks?|reseau|netz|segments?"
    r"|operators?|undertakings?|company|managers?|exploitant|gestionnaire|betreiber|unternehmen"
    r"|services?|traffic|sex|gender|age|causes?|coverage|part)\b"
)
_COVERAGE = re.compile(
    rf"\b({_PERIOD}|monate|mesi|meses|miesiecy|miesiace|maanden|days|jours|tage|coverage|covered"
    r"|completeness|couverture|abdeckung|erfassungsgrad)\b"
)
_ALL_OF_IT = {"12", "52", "100", "100%", "365", "366"}
_NOT_OURS = re.compile(
    r"\b(costs?|couts?|\w*kosten|eur|euros?|delays?|precursors?|near miss\w*|broken|buckles?"
    r"|spads?|signals?|signalling|slight\w*|minor|legers?|leicht\w*|fwsis?|audits?)\b"
)


def _is_something_else(text: str) -> bool:
    """A rate, a cost, a precursor, or a part of a figure that the table gives whole."""
    is_part = "part" in terms_of(text).tags
    return is_part or bool(_NOT_OURS.search(words(text)) or qualifier(text))


def _is_of_casualties(terms: Terms) -> bool:
    return bool(terms.unknown and terms.tags & {*HARMS, "accidents"})


def _sorts_rows(table: Table, column: Column, rows: Sequence[Line]) -> bool:
    heading = words(column.heading)
    names_no_measure = terms_of(column.heading).tags <= {"total"} and not _NOT_OURS.search(heading)
    is_coverage = names_no_measure and _COVERAGE.search(heading)
    if not (is_coverage or _SORTS.search(heading)):
        return False
    cells = {table.sheet.shown(line.row, column.index) for line in rows} - {""}
    if all(map(holds_number, cells)):
        is_short = is_coverage and not set(map(str, cells)) <= _ALL_OF_IT
        return bool(is_short or (cells and re.fullmatch(_PERIOD, heading)))
    return not all(is_total(cell) or terms_of(str(cell)).tags == {"total"} for cell in cells)


def ask(table: Table, layout: Layout, lines: Lines, found: Sequence[Line], report: Report) -> None:
    sheet = table.sheet
    read = {column.index for line in found[:2000] for column, m in line.cells if m.figure}
    for row, label in lines.unknown:
        may_be_part = _is_of_casualties(terms_of(label))
        if (read or table.figures or may_be_part) and not _is_something_else(label):
            code = "formats.maybe_a_part" if may_be_part else "formats.unknown_label"
            report.refuse_until_answered(sheet.where(row), say(code, heading=quote(label)), label)
    if not read:
        return
    titles = (terms_of(text_of(sheet, row)) for row in table.block.titles[-30:])
    is_titled_casualties = any(each.tags & HARMS for each in titles)
    for column in (*layout.unread, *layout.values):
        heading = column.heading
        if column.index in read or column.index in table.figures or table.glossary.stated(heading):
            continue
        terms = table.terms(column, spanned=True)
        lacks_harm = is_titled_casualties and terms.is_understood and terms.tags <= _PERSONS
        is_of_casualties = _is_of_casualties(terms) or speaks_of_casualties(" ".join(terms.unknown))
        if _sorts_rows(table, column, found):
            code = "formats.column_sorts_rows"
        elif (is_of_casualties or lacks_harm) and not _is_something_else(heading):
            code = "formats.maybe_a_part" if any(map(holds_number, table.cells(column))) else ""
        else:
            code = ""
        if code:
            where, cause = (
                table.where(table.block.anchor, column),
                say(code, heading=quote(heading)),
            )
            report.refuse_until_answered(where, cause, heading, table.cells(column))
