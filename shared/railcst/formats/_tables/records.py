"""A table with one named column for each field: accidents, and targets."""

from collections.abc import Collection
from dataclasses import replace

from railcst.text import listing, quote, say

from .._headings import Terms
from .._sheet import Cell
from ..errors import Report
from .layout import report_unread
from .table import Column, Table, is_total
from .titles import text_of


class Records:
    """Checks the columns, finds the rows of data, and reports all else."""

    def __init__(
        self, table: Table, needed: Collection[str], optional: Collection[str], report: Report
    ) -> None:
        self.table, self.sheet, self.columns = table, table.sheet, dict[str, Column]()
        for column in table.columns:
            meaning = table.meaning(column, Terms())
            name = column.role or meaning.figure or ""
            if name not in (*needed, *optional):
                unused = meaning.unused or bool(name)
                report_unread(table, column, replace(meaning, unused=unused), report)
            elif name not in self.columns:
                self.columns[name] = replace(column, scale=column.scale * meaning.scale)
            elif name != "state":
                report.problem(table.header_where, say("formats.two_columns", name=name))
        if absent := [name for name in needed if name not in self.columns]:
            code = (
                "formats.lacks_columns_with_unknown"
                if report.questions
                else "formats.lacks_columns"
            )
            kind, unknown = say(f"formats.kind_{table.kind}"), listing(map(quote, report.questions))
            report.problem(
                table.header_where, say(code, kind=kind, columns=absent, unknown=unknown)
            )
        report.check()
        rows = (*table.block.titles, *table.block.body)
        self.rows = [row for row in rows if self._is_data(row, report)]
        report.check()

    def _is_data(self, row: int, report: Report) -> bool:
        table = self.table
        if not text_of(self.sheet, row):
            return False
        # In a table of targets, EU is the holder of the CSTs.
        state = self.cell(row, "state")
        is_sum = is_total(state or self.sheet.rows[row][0]) and "value" not in self.columns
        if row in table.block.titles or table.is_remark(row) or is_sum:
            table.skip_remark(row, report)
            return False
        return table.check_width(row, 1 + max(each.index for each in self.columns.values()), report)

    def cell(self, row: int, name: str) -> Cell:
        return self.sheet.shown(row, self.columns[name].index) if name in self.columns else ""

    def where(self, row: int, name: str) -> str:
        return self.table.where(row, self.columns[name])
