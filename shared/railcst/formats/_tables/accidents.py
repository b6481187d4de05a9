"""The accidents table."""

from collections.abc import Iterator

from railcst.method import Accident
from railcst.method.figures import CASUALTIES
from railcst.text import say

from .._dates import Dates
from .._marks import unmarked
from .._numbers import Numbers
from .._states import read_state_cell
from ..countries import read_state
from ..errors import BadValueError, Report
from ..limits import check_records
from ..model import AccidentRow, ReadOptions
from .records import Records
from .table import Table
from .titles import Titles


def read_accidents_table(
    found: Table, options: ReadOptions, report: Report
) -> Iterator[AccidentRow]:
    titles = Titles([*Titles.of(found.sheet, found.block.titles).texts, found.sheet.name])
    stated = None if found.of_role("state") else titles.state() or options.state
    needed = ("date", *CASUALTIES) if stated else ("state", "date", *CASUALTIES)
    table = Records(found, needed, (), report)
    rows = table.rows
    check_records(len(rows))
    cells = ((table.cell(row, name), name, 1) for row in rows for name in CASUALTIES)
    numbers = Numbers(table.sheet, cells, options.decimal, report)
    dates = Dates((table.cell(row, "date") for row in rows), options.date_order)
    for row in rows:
        problems, casualties = len(report.problems), {}
        with report.at("" if stated else table.where(row, "state")):
            state = read_state(stated) if stated else read_state_cell(table.cell(row, "state"))
        with report.at(table.where(row, "date")):
            date = dates.read(unmarked(table.cell(row, "date")))
        for name in CASUALTIES:
            with report.at(where := table.where(row, name)):
                cell, scale = table.cell(row, name), table.columns[name].scale
                count = numbers.figure(name, cell, scale, where)
                if count is None:
                    raise BadValueError(say("formats.no_count"))
                casualties[name] = int(count)
        if len(report.problems) == problems:
            yield AccidentRow(
                state, Accident(date, casualties), report.file, table.sheet.where(row)
            )
