"""The accidents table."""

from collections.abc import Iterator

from railcst.method import Accident
from railcst.method.figures import CASUALTIES

from .._dates import Dates
from ..countries import read_state
from ..errors import BadValueError, Report
from ..model import ReadOptions
from ._numbers import Numbers
from ._table import Table


def read_accidents_table(
    table: Table, options: ReadOptions, report: Report
) -> Iterator[tuple[str, Accident, str]]:
    """Each row's state, accident and place."""
    rows = table.open(("state", "date", *CASUALTIES), (), report)
    cells = ((table.cell(row, name), True) for row in rows for name in CASUALTIES)
    numbers = Numbers(table.sheet, cells, options.decimal, report)
    dates = Dates((table.cell(row, "date") for row in rows), options.date_order)
    for row in rows:
        problems, casualties = len(report.problems), {}
        with report.at(table.where(row, "state")):
            state = read_state(table.cell(row, "state"))
        with report.at(table.where(row, "date")):
            date = dates.read(table.cell(row, "date"))
        for name in CASUALTIES:
            with report.at(where := table.where(row, name)):
                count = numbers.figure(
                    name, table.cell(row, name), table.columns[name].scale, where
                )
                if count is None:
                    raise BadValueError("the count is missing; write 0 if there was nobody")
                casualties[name] = int(count)
        if len(report.problems) == problems:
            yield state, Accident(date, casualties), table.sheet.where(row)
