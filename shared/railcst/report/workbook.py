"""The report as a workbook, in which every average is a live formula on the input data."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name as letter

from railcst.explain.words import BILLION, Table, name
from railcst.formats.output import printable
from railcst.method import FIGURES, UNITS, Average, Figures, Observation, Result, window
from railcst.method.figures import HARMS
from railcst.method.results import UnitTrace
from railcst.method.units import casualty_figures

from .annexes import INPUT_HEADING
from .edition import Edition
from .model import Document
from .results import sources_of

_INPUT = "Input"
_Cell = str | float | tuple[str, float] | None
"""A pair is a formula and its value."""


def _typed(text: str) -> _Cell:
    """A number only as we write one, so that a user's "007" or "1,5" stays text."""
    is_number = re.fullmatch(r"(0|[1-9]\d{0,3}|[1-9]\d{0,2}(,\d{3}){1,4})(\.\d+)?", text)
    return float(text.replace(",", "")) if is_number else text


class _Book:
    def __init__(self, stream: io.BytesIO) -> None:
        self.book = xlsxwriter.Workbook(stream, {"in_memory": True})
        self.bold = self.book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        self.wrapped = self.book.add_format({"text_wrap": True, "valign": "top"})

    def write(self, sheet: Any, row: int, cells: Sequence[_Cell], look: Any = None) -> None:
        # Never `write`, which would take a user's "=..." for a formula.
        for column, cell in enumerate(cells):
            if isinstance(cell, tuple):
                sheet.write_formula(row, column, cell[0], look, cell[1])
            elif isinstance(cell, str):
                sheet.write_string(row, column, printable(cell), look)
            elif cell is not None:
                sheet.write_number(row, column, cell, look)

    def sheet(
        self,
        title: str,
        columns: Sequence[str],
        rows: Sequence[Sequence[_Cell]],
        notes: Sequence[str] = (),
    ) -> None:
        sheet = self.book.add_worksheet(title)
        self.write(sheet, 0, columns, self.bold)
        for number, row in enumerate(rows, 1):
            self.write(sheet, number, row, self.wrapped)
        for number, note in enumerate(notes, len(rows) + 2):
            self.write(sheet, number, [note])
        for index, cells in enumerate(zip(columns, *rows, strict=False)):
            longest = max((len(each) for each in cells[1:] if isinstance(each, str)), default=0)
            sheet.set_column(index, index, min(max(longest + 2, 14), 60))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)


def _formulas(
    result: Result, unit: UnitTrace, figures: Figures, row: int | None
) -> tuple[str, str]:
    """One year's FWSI and scaling base, from its row of the input sheet."""

    def cell(figure: str) -> str:
        return f"{_INPUT}!{letter(2 + FIGURES.index(figure))}{row}"

    killed, injured = (
        "+".join(map(cell, casualty_figures(figures, result.category, h))) for h in HARMS
    )
    bases = [cell(each) for each in UNITS[unit.unit].bases]
    base = "={}*{}/{}".format(*bases) if len(bases) > 1 else f"={bases[0]}"
    return f"={killed}+0.1*({injured})", base


def _working(
    edition: Edition,
    result: Result,
    unit: UnitTrace,
    observed: Sequence[Observation],
    average: Average | None,
    places: Mapping[tuple[str, int], int],
    row: int,
) -> list[_Cell]:
    size, series = len(observed), edition.evidence.returns.get(result.state, {})
    harms, bases, values, weights = list[_Cell](), list[_Cell](), list[_Cell](), list[_Cell]()
    at = [[f"{letter(9 + size * block + i)}{row}" for i in range(size)] for block in range(4)]
    for i, (seen, whole) in enumerate(zip(observed, unit.observations, strict=True)):
        place = places.get((result.state, seen.year))
        harm, base = _formulas(result, unit, series.get(seen.year, {}), place)
        if seen.fwsi is not None and whole.fwsi is not None and seen.fwsi != whole.fwsi:
            harm += f"-{float(whole.fwsi - seen.fwsi)}"
        harms.append(None if seen.fwsi is None else (harm, float(seen.fwsi)))
        bases.append(None if seen.scaling_base is None else (base, float(seen.scaling_base)))
        value = f"={at[0][i]}/{at[1][i]}*10^9"
        values.append(None if seen.value is None else (value, float(seen.value * BILLION)))
        if average:
            weight = f"=IF($I{row}=0,1,1/MAX(ABS({at[2][i]}-$I{row}),0.01*$I{row}))"
            weights.append((weight, float(average.weights[i] / BILLION) if average.weights else 1))
    limit = float(unit.limit.value * BILLION)
    averages: list[_Cell] = [None, None, limit, (f"=1.2*G{row}", 1.2 * limit), None]
    if average:
        obs, shares = (f"{block[0]}:{block[-1]}" for block in at[2:])
        ours = float(average.value * BILLION)
        averages[:2] = (f"=SUMPRODUCT({obs},{shares})/SUM({shares})", ours), ours
        averages[4] = f"=AVERAGE({obs})", float(average.mean * BILLION)
    without = "no" if observed is unit.observations else "yes"
    head = result.state, name(result.category), unit.unit, without
    source = " ".join(sources_of(edition, result))
    # Without an average there are no weights, and the source must keep its column.
    return [*head, *averages, *harms, *bases, *values, *(weights or [None] * size), source]


def _workings(edition: Edition, places: Mapping[tuple[str, int], int]) -> Iterator[list[_Cell]]:
    row = 1
    for result in edition.results:
        for unit in result.trace.units:
            for observed, average in (
                (unit.observations, unit.average),
                (unit.observations_after_exclusion, unit.average_after_exclusion),
            ):
                if observed:
                    row += 1
                    yield _working(edition, result, unit, observed, average, places, row)


def workbook(edition: Edition, document: Document) -> bytes:
    stream = io.BytesIO()
    out, years = _Book(stream), window(edition.year)
    out.book.set_properties({"created": edition.time})  # Not now, so that the bytes repeat.
    text, tables = out.book.add_worksheet("Report"), list[Table]()
    text.set_column(0, 0, 120)
    lines = [(each, out.bold) for each in (document.title, document.mark) if each]
    notice = document.cover.notice if document.cover else ""
    lines += ((each, out.wrapped) for each in (document.issuer, document.subtitle, notice) if each)
    lines.append(("The sheet Workings has each MWA as a formula on the sheet Input.", out.wrapped))
    for part in (*document.front, *document.parts):
        if part.for_signing or part.heading == INPUT_HEADING:
            continue
        sheets = (f"See the sheet {each.caption}." for each in part.tables)
        lines += ("", None), (part.heading, out.bold)
        lines += (
            (line, out.wrapped) for line in (part.lead, *part.lines, *sheets, part.code) if line
        )
        tables += part.tables
    for row, (line, look) in enumerate(lines):
        out.write(text, row, [line], look)

    returns = edition.evidence.returns
    keys = [(state, year) for state in sorted(returns) for year in years if year in returns[state]]
    heads = ["State", "Category", "Unit", "Accident taken out", "MWA (formula)", "MWA (railcst)"]
    heads += ["Limit", "Limit + 20%", "Mean"]
    blocks = ("FWSI", "Scaling base", "FWSI per billion km", "Weight")
    workings = list(_workings(edition, {key: number for number, key in enumerate(keys, 2)}))
    heads += (f"{block} {year}" for block in blocks for year in years)
    out.sheet("Workings", (*heads, "Source of the target"), workings)
    figures: list[list[_Cell]] = [
        [s, y, *(float(returns[s][y][f]) if f in returns[s][y] else None for f in FIGURES)]
        for s, y in keys
    ]
    out.sheet(_INPUT, ("state", "year", *FIGURES), figures)
    for table in tables:
        rows = [[_typed(cell) for cell in cells] for cells in table.rows]
        title, _, rest = table.caption.partition(":")
        out.sheet(
            title, table.columns, rows, (table.caption, *table.notes) if rest else table.notes
        )
    out.book.close()
    return stream.getvalue()
