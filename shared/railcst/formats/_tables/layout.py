"""Where a table of returns has its states, years, figures and values."""

import difflib
from dataclasses import dataclass, field
from itertools import islice

from railcst.method import FIGURES
from railcst.text import quote, say

from .._headings import Meaning, Terms, combined
from .._numbers import is_missing
from .._sheet import words
from .._states import nearby_state, state_in
from ..columns import PARTS
from ..errors import Report
from .blocks import holds_number
from .table import Column, Table


@dataclass
class Layout:
    states: list[Column]
    year: Column | None
    labels: list[Column]
    """Those that say, row by row, which figure it is or in which unit."""
    values: list[Column]
    unread: list[Column]
    common: Terms = field(default_factory=Terms)
    """What the corner of a cross table says of all its cells."""
    state: str | None = None


def _texts(table: Table, column: Column) -> list[str] | None:
    """None if the column holds numbers."""
    cells = list(islice((cell for cell in table.cells(column) if cell != ""), 300))
    texts = [str(cell) for cell in cells if not holds_number(cell) and not is_missing(cell)]
    return texts if len(texts) * 2 > len(cells) else None


def _cross_labels(table: Table, layout: Layout) -> None:
    """Where years or states run across, the corner need not name what runs down."""
    for column in table.columns:
        texts = _texts(table, column)
        is_across = column.index and (column.year or column.state)
        if not texts or column.role in ("source", "network", "unit") or is_across:
            continue
        layout.state, column.state = column.state or layout.state, None
        mostly_states = sum(bool(state_in(text)) for text in texts) * 2 > len(texts)
        if mostly_states or any(map(nearby_state, texts)):
            column.role = "state"
        elif column.role != "indicator":
            column.role = None
        corner = table.terms(column)
        layout.common |= corner if corner.is_understood else Terms()


def layout_of(table: Table) -> Layout:
    layout = Layout([], None, [], [], [])
    by_year = any(column.year for column in table.columns)
    by_state = any(column.state for column in table.columns)
    if by_year or by_state:
        _cross_labels(table, layout)
    layout.states = table.of_role("state")
    if not by_year:
        layout.year = next(iter(table.of_role("year") + table.of_role("date")), None)
    worded = []
    for column in table.columns:
        if column.role not in (None, "value"):
            continue
        # The corner of a cross table may name a figure, and still stand over labels.
        is_corner = (by_year or by_state) and not column.index and not column.state
        holds_values = column.year or (column.index in table.figures and not is_corner)
        if table.glossary.stated(column.heading) == PARTS:
            layout.unread.append(column)
        elif not holds_values and (texts := _texts(table, column)):
            worded.append((column, texts))
        elif (
            not (column.parts or column.role or column.year or column.state)
            or (by_year and not column.year)
            or (by_state and not layout.state and not column.state)
        ):
            layout.unread.append(column)
        else:
            layout.values.append(column)

    is_wide = any(each.index in table.figures for each in layout.values)
    layout.labels = table.of_role("indicator") + table.of_role("unit")
    first_value = min((each.index for each in layout.values), default=0)
    for column, texts in worded:
        has_terms = any(table.glossary.terms(text).is_understood for text in texts)
        (layout.labels if has_terms and not is_wide else layout.unread).append(column)
    if (by_year or table.of_role("value")) and not is_wide and not layout.labels:
        # Labels in an unknown language: the sender will be asked about each.
        candidates = [each for each, _ in worded if each.index < first_value][-1:]
        layout.labels, layout.unread = candidates, [c for c in layout.unread if c not in candidates]
    layout.labels.sort(key=lambda each: each.index)
    return layout


def report_unread(table: Table, column: Column, meaning: Meaning, report: Report) -> None:
    if table.glossary.stated(column.heading) == PARTS:
        return
    if meaning.unused:
        table.skip_column(column, say("formats.not_used", heading=quote(column.heading)), report)
    elif column.heading:
        read = {each.figure for each in table.figures.values()}
        absent = [name for name in FIGURES if name not in read]
        spelled = words(column.heading)[:80].replace(" ", "_")
        near = difflib.get_close_matches(spelled, absent, 1, 0.8)
        code = "formats.misspelt_column" if near else "formats.unknown_column"
        table.skip_column(column, say(code, heading=quote(column.heading), near=near), report)
        report.ask(column.heading, table.cells(column))
    elif any(cell != "" for cell in table.cells(column)):
        table.skip_column(column, say("formats.no_heading"), report)


def terms_beside(table: Table, labels: tuple[str, ...]) -> Terms:
    if stated := table.glossary.stated(" ".join(labels)):
        return table.glossary.terms(stated)
    return combined(map(table.glossary.terms, labels))
