"""The returns table, in any layout."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Literal

from railcst.method import Source
from railcst.text import Message, listing, quote, say

from .._headings import Meaning, Terms, combined
from .._numbers import Numbers, read_year
from .._sheet import Cell, cell_at
from .._sources import find_source, read_network, stated_source
from .._states import nearby_state, read_state_cell, state_in
from ..countries import read_state
from ..errors import BadValueError, Report
from ..model import Entry, Network, Placed, ReadOptions
from . import doubts, forms, questions
from .blocks import holds_number
from .gathering import Gathered
from .layout import Layout, layout_of, report_unread
from .lines import Line, Lines
from .table import Column, Table
from .ties import Ties
from .titles import Titles, text_of


class NoFiguresError(BadValueError):
    """The table holds nothing that we know. That refuses a file only if no other table does."""


@dataclass(frozen=True)
class _Attribution:
    """Whose figures a row holds, as far as it or its table says."""

    state: str | None
    year: int | None
    source: Source | None
    network: Network


def _sheet_title(table: Table) -> Titles:
    return Titles([table.sheet.name.rpartition("/")[2]])


def _stated_state(table: Table, layout: Layout, options: ReadOptions, report: Report) -> str | None:
    """For a table with no state of its own in each row or column."""
    own_titles = Titles.of(table.sheet, table.block.titles)
    titled = layout.state or own_titles.state()
    named = _sheet_title(table).state()
    if titled and named and titled != named:
        raise BadValueError(say("formats.title_and_sheet_differ", title=titled, sheet=named))
    # A second table may stand under the first one's title.
    state = titled or named
    if not state and not options.state and not own_titles.says_more():
        state = Titles.of(table.sheet, range(min(table.block.titles.start, 60))).state()
    if state := state or options.state:
        report.note("", say("formats.state_assumed", state=state))
    return state and read_state(state)


def _lacks(table: Table, what: Literal["state", "year", "figure"], report: Report) -> Message:
    code = f"formats.lacks_{what}_with_unknown" if report.questions else f"formats.lacks_{what}"
    place, unknown = table.sheet.row_in_words(table.block.anchor), map(quote, report.questions)
    return say(code, place=place, header=table.header_cells(), unknown=listing(unknown, 12))


def _table_attribution(
    table: Table, layout: Layout, lines: list[Line], options: ReadOptions, report: Report
) -> _Attribution:
    state = year = None
    if not layout.states and not any(each.state for each in layout.values):
        for column in layout.unread:
            if any(map(nearby_state, islice(table.cells(column), 20))):
                raise BadValueError(say("formats.column_of_states", heading=quote(column.heading)))
        state = _stated_state(table, layout, options, report)
        if not state and not all(line.state for line in lines):
            raise BadValueError(_lacks(table, "state", report))
    if not layout.year and not any(each.year for each in layout.values):
        titles = Titles.of(table.sheet, table.block.titles)
        year = forms.year_field(table) or titles.year() or _sheet_title(table).year()
        if not year:
            raise BadValueError(_lacks(table, "year", report))
        report.note("", say("formats.year_assumed", year=year))
    return _Attribution(state, year, None, options.network)


def _row_attribution(
    table: Table,
    layout: Layout,
    line: Line,
    place: _Attribution,
    groups: Mapping[int, Mapping[int, Cell]],
    report: Report,
) -> _Attribution:
    def shown(row: int, index: int) -> Cell:
        if row in groups.get(index, ()):
            report.note(table.sheet.where(row), say("formats.written_once"))
            return groups[index][row]
        return table.sheet.shown(row, index)

    row = line.row
    state, year, source, network = line.state or place.state, place.year, None, place.network
    for number, column in enumerate(layout.states):
        with report.at(table.where(row, column)):
            # A second column for the state is its name, or its code.
            if not number:
                state = read_state_cell(shown(row, column.index))
            elif (other := state_in(shown(row, column.index))) and other != state:
                raise BadValueError(say("formats.states_differ", other=other, state=state))
    if layout.year:
        with report.at(table.where(row, layout.year)):
            year = read_year(shown(row, layout.year.index))
    for column in table.of_role("network"):
        with report.at(table.where(row, column)):
            if shown(row, column.index) != "":
                network = read_network(shown(row, column.index))
    for column in table.of_role("source"):
        source = find_source(shown(row, column.index))
        if source is None and shown(row, column.index) != "":
            report.note(table.where(row, column), say("formats.unknown_source"))
    return _Attribution(state, year, source, network)


def _groups(table: Table, layout: Layout) -> dict[int, dict[int, Cell]]:
    """A state or a year may be written once, if a column to its right tells its rows apart."""
    keys = [each for each in (*layout.states[:1], layout.year) if each]
    last = max((each.index for each in (*keys, *layout.labels)), default=0)
    return {each.index: table.written_once(each) for each in keys if each.index < last}


def _value_cell(table: Table, row: int, column: Column) -> Cell:
    sheet = table.sheet
    cell = cell_at(sheet.rows[row], column.index)
    is_merged = sheet.merged and sheet.origin(row, column.index) != (row, column.index)
    if is_merged and holds_number(sheet.shown(row, column.index)):
        raise BadValueError(say("formats.merged_number"))
    if sheet.hides_raised_text and isinstance(cell, str) and cell.isdigit() and len(cell) > 1:
        notes = (text_of(sheet, each) for each in table.block.body[-20:])
        if any(re.match(rf"\(?{cell[-1]}\)?\s+\D", note) for note in notes):
            raise BadValueError(say("formats.raised_mark", text=quote(cell)))
    return cell


def _report_columns(
    table: Table, layout: Layout, lines: Lines, found: list[Line], report: Report
) -> None:
    for role in ("year", "source", "network"):
        if len(table.of_role(role)) > 1:
            report.problem(table.header_where, say("formats.two_tables_abreast", name=role))
    is_cross_table = any(each.year or each.state for each in layout.values)
    for column in layout.unread:
        if is_cross_table and any(map(holds_number, table.cells(column))):
            reason = say("formats.no_year_or_state", heading=quote(column.heading))
            table.skip_column(column, reason, report)
        else:
            report_unread(table, column, table.meaning(column, Terms()), report)
    used = (*layout.states, layout.year, *layout.labels)
    for column in table.columns:
        if column.role not in (None, "value", "source", "network") and column not in used:
            report_unread(table, column, Meaning(unused=True), report)
    read = {column.index for _, column, m in doubts.distinct(found) if m.figure or m.doubt}
    for column, meaning in lines.meanings(Terms()):
        is_read = column.index in read or column.index in table.figures or column.role
        if not is_read and (column.parts or not layout.labels):
            report_unread(table, column, meaning, report)


def _entries(
    table: Table,
    layout: Layout,
    lines: list[Line],
    place: _Attribution,
    ties: Ties,
    options: ReadOptions,
    report: Report,
) -> Iterator[Placed]:
    sheet = table.sheet
    default_source = cache(lambda: stated_source(options, report))
    cells = (
        (cell_at(sheet.rows[line.row], column.index), meaning.figure, meaning.scale)
        for line in lines
        for column, meaning in line.cells
        if meaning.figure
    )
    numbers = Numbers(sheet, cells, options.decimal, report)
    scaled = {each.index for each in layout.values if each.scale != 1}
    gathered, groups = Gathered(table, report), _groups(table, layout)
    for line in lines:
        problems, where = len(report.problems), sheet.where(line.row)
        at = _row_attribution(table, layout, line, place, groups, report)
        source = at.source or default_source()
        for column, meaning in line.cells:
            if not meaning.figure:
                cell = sheet.shown(line.row, column.index)
                if line.label and holds_number(cell):
                    reason = say("formats.no_figure_here")
                    report.skip(sheet.reference(line.row, column.index), cell, reason)
                    report.note(where, reason)
                continue
            try:
                cell = ties.by_legend(_value_cell(table, line.row, column), where)
                scale = meaning.scale * column.scale if column.index in scaled else meaning.scale
                value = numbers.figure(meaning.figure, cell, scale, where)
            except BadValueError as error:
                report.problem(table.where(line.row, column), error)
                continue
            state, year = column.state or at.state, column.year or at.year
            if len(report.problems) > problems or not state or not year:
                continue
            unread = ties.unread(line, column, meaning, year) if value is not None else ""
            cell = sheet.reference(line.row, column.index)
            entry = Entry(meaning.figure, value, source, report.file, cell, at.network, "", unread)
            gathered.add((read_state(state), year, entry), line, column)
    yield from gathered


def read_returns_table(table: Table, options: ReadOptions, report: Report) -> Iterator[Placed]:
    layout, titles, used = layout_of(table), Titles.of(table.sheet, table.block.titles), list[str]()
    is_bare = not layout.labels and not any(each.parts and not each.role for each in layout.values)
    has_states = layout.states or layout.state or any(each.state for each in layout.values)
    if titles.names_a_group() and not has_states and table.block.titles.start:
        for row in table.block.body:
            table.skip_row(row, say("formats.skipped_group"), report)
        return
    lacks_figure = not layout.labels and not table.figures
    if (is_bare or lacks_figure) and not layout.common.tags:
        titles.texts += _sheet_title(table).texts
        measures = {text: forms.measure_in(text, table.glossary) for text in titles.texts}
        layout.common |= combined(measures.values())
        used = [text for text, terms in measures.items() if terms != Terms()]
    elif layout.labels:
        layout.common |= forms.harm_in_title(table, layout)
    lines = Lines(table, layout, report)
    found = list(lines) if layout.values else []
    _report_columns(table, layout, lines, found, report)
    for row in (each for each in table.block.titles if text_of(table.sheet, each)):
        table.skip_remark(row, report)
    questions.ask(table, layout, lines, found, report)
    doubts.check_unread(table, layout, report)
    doubts.check(table, found, used, report)
    report.check()
    if not table.figures and not any(m.figure for line in found for _, m in line.cells):
        if is_bare and titles.texts:
            report.ask(titles.texts[0], ())
        raise NoFiguresError(_lacks(table, "figure", report))
    with report.at(table.header_where):
        place = _table_attribution(table, layout, found, options, report)
    report.check()
    ties = Ties(table, layout, lines, found, report)
    yield from _entries(table, layout, found, place, ties, options, report)
