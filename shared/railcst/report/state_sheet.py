"""A state's own table as a workbook of one sheet, with its numbers unrounded."""

import io
import re

import xlsxwriter

from railcst.explain.words import BILLION, rate
from railcst.formats.output import printable
from railcst.text import local
from railcst.text.translation import tr

from . import state_table
from .edition import Edition
from .model import Document

_NAME_WIDTHS, _NUMBER_WIDTH = (6, 22, 34), 10
_LONGEST_NAME = 31
"""Of a sheet."""


def _number_format(shown: str) -> str:
    """As many decimals as the report prints."""
    decimals = len(shown.partition(local.marks()[0])[2])
    return f"#,##0.{'0' * decimals}" if decimals else "#,##0"


def sheet(edition: Edition, document: Document) -> bytes:
    (table,) = document.parts[0].tables
    stream = io.BytesIO()
    book = xlsxwriter.Workbook(stream, {"in_memory": True})
    book.set_properties({"created": edition.time, "title": document.title})
    out = book.add_worksheet(re.sub(r"[][:*?/\\']", " ", tr("Indicators"))[:_LONGEST_NAME])
    bold = book.add_format({"bold": True})
    above = [
        each
        for each in (document.title, document.subtitle, document.mark, document.translated)
        if each
    ]
    for row, line in enumerate(above):
        out.write_string(row, 0, printable(line), None if row else bold)

    top, names = len(above) + 1, len(_NAME_WIDTHS)
    for column, head in enumerate(table.columns):
        look = {"bold": True, "bottom": 1, "align": "left" if column < names else "right"}
        out.write_string(top, column, head, book.add_format(look))
        out.set_column(column, column, _NAME_WIDTHS[column] if column < names else _NUMBER_WIDTH)
    for row, found in enumerate(state_table.rows(edition), top + 1):
        for column, name in enumerate(found.names):
            out.write_string(row, column, name)
        for column, value in enumerate(found.values, names):
            if value is not None:
                rounded = book.add_format({"num_format": _number_format(rate(value))})
                out.write_number(row, column, float(value * BILLION), rounded)

    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    below = (*document.parts[0].lines, *table.notes)
    for row, line in enumerate(below, top + len(table.rows) + 2):
        out.merge_range(row, 0, row, len(table.columns) - 1, "", wrapped)
        # Never `write`, which would take a user's "=..." for a formula.
        out.write_string(row, 0, printable(line), wrapped)
        out.set_row(row, 15 * (1 + len(line) // 200))
    out.freeze_panes(top + 1, names)
    out.set_landscape()
    out.fit_to_pages(1, 0)
    book.close()
    return stream.getvalue()
