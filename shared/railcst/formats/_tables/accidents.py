"""The accidents table."""

from collections.abc import Iterator

from railcst.method import Accident
from railcst.method.figures import CASUALTIES
from railcst.text import quote, say

from .._caveats import Kind, caveats_in
from .._dates import Dates
from .._marks import unmarked
from .._numbers import Numbers
from .._states import read_state_cell
from ..columns import SKIP
from ..countries import read_state
from ..errors import BadValueError, Report
from ..limits import check_records
from ..model import AccidentRow, ReadOptions
from .records import Records
from .table import Table
from .titles import Titles


def _check_texts(table: Table, report: Report) -> None:
    """A list of accidents may cover any period, but it must hold no suicide."""
    sheet, block, stated = table.sheet, table.block, table.glossary.stated
    texts = [(f"sheet {sheet.name!r}", sheet.name.rpartition("/")[2]), *sheet.loose_text]
    skipped = {each.index for each in table.columns if stated(each.heading) == SKIP}
    for row in (*block.titles, *block.body):
        for index, cell in enumerate(sheet.rows[row]):
            said = (cell, sheet.comments.get((row, index))) if index not in skipped else ()
            worded = (each for each in said if isinstance(each, str) and len(each) > 3)
            texts += ((sheet.where(row, index), e) for e in worded if any(map(str.isalpha, e)))
    for where, text in texts:
        for caveat in caveats_in(text):
            if caveat.kind is Kind.SUICIDES and stated(text[:300]) != SKIP:
                cause = say("formats.caveat_around", reason=say(caveat.code, subject=quote(text)))
                report.refuse_until_answered(where, cause, text[:300])


def read_accidents_table(
    found: Table, options: ReadOptions, report: Report
) -> Iterator[AccidentRow]:
    titles = Titles([*Titles.of(found.sheet, found.block.titles).texts, found.sheet.name])
    stated = None if found.of_role("state") else titles.state() or options.state
    needed = ("date", *CASUALTIES) if stated else ("state", "date", *CASUALTIES)
    table = Records(found, needed, (), report)
    rows = table.rows
    check_records(len(rows))
    _check_texts(found, report)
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
