"""The form that an authority fills in, in the current language."""

import datetime
import io
from collections.abc import Sequence
from textwrap import shorten
from typing import Any

from railcst.method.figures import CASUALTIES, COUNTS
from railcst.text.translation import tr, tr_in

from ._translated import first_definition, heading
from .definitions import DEFINITIONS
from .limits import LARGEST_COUNT, LARGEST_FIGURE, YEARS
from .model import Network
from .output import RETURNS_COLUMNS

_ROWS = 2000
_LONGEST_MESSAGE = 255
"""Excel shows no more beside a cell."""


def _rule(column: str) -> tuple[dict[str, Any], str]:
    def between(kind: str, low: object, high: object) -> dict[str, Any]:
        return {"validate": kind, "criteria": "between", "minimum": low, "maximum": high}

    match column:
        case "state":
            return between("length", 2, 60), tr("Enter a country's code or name.")
        case "year":
            return between("integer", YEARS[0], YEARS[-1]), tr("Enter a year with four digits.")
        case "date":
            first, last = datetime.date(YEARS[0], 1, 1), datetime.date(YEARS[-1], 12, 31)
            return between("date", first, last), tr("Enter a date.")
        case "network":
            return {"validate": "list", "source": list(map(str, Network))}, tr(
                "Enter one of the list."
            )
        case _ if column in COUNTS:
            return between("integer", 0, LARGEST_COUNT), tr("Enter a whole number, 0 or more.")
    return between("decimal", 0, LARGEST_FIGURE), tr("Enter a number of km, 0 or more.")


def _table(book: Any, name: str, columns: Sequence[str]) -> None:
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, list(map(heading, columns)), book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 2)
    for index, column in enumerate(columns):
        shape = {"date": "yyyy-mm-dd", "year": "0", "state": "@"}.get(column, "General")
        look = book.add_format({"num_format": shape})
        sheet.set_column(index, index, max(len(heading(column)) + 3, 15), look)
        rule, wanted = _rule(column)
        hint = shorten(tr(DEFINITIONS[column]), _LONGEST_MESSAGE, placeholder="…")
        messages = {"input_message": hint, "error_message": wanted}
        sheet.data_validation(1, index, _ROWS, index, rule | messages)


def template() -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        _table(book, tr_in("sheet", "Returns"), (*RETURNS_COLUMNS, "network"))
        _table(book, tr_in("sheet", "Accidents"), ("state", "date", *CASUALTIES))
        sheet = book.add_worksheet(tr_in("sheet", "Definitions"))
        sheet.set_column(0, 0, 42, book.add_format({"bold": True, "valign": "top"}))
        sheet.set_column(1, 1, 100, book.add_format({"text_wrap": True, "valign": "top"}))
        advice = tr("One row per state and year. An empty cell is not known; 0 means none.")
        defined = [(heading(column), tr(text)) for column, text in DEFINITIONS.items()]
        for row, cells in enumerate([(first_definition(), advice), *defined]):
            sheet.write_row(row, 0, cells)
    return out.getvalue()
