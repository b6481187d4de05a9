"""ERA's workbook of Common Safety Indicators: a block of years per code, a column per country."""

from collections.abc import Iterator
from fractions import Fraction

from railcst.method import FIGURES, Source
from railcst.method.states import NO_RAILWAY

from .._sheet import Sheet, cell_at, words
from ..countries import find_state, is_aggregate, read_state
from ..errors import BadValueError, Report, listing, quote
from ..model import Entry, Placed, ReadOptions
from ._headings import heading
from ._numbers import Numbers, is_count, read_year

CONFIRMED_CODES = {"N00": "accidents", "R01": "train-km (million)"}


def era_header(sheet: Sheet) -> int | None:
    tops = ({words(cell) for cell in row[:8]} for row in sheet.rows[:10])
    return next((i for i, top in enumerate(tops) if {"code", "csi", "year"} <= top), None)


def _mapping(options: ReadOptions) -> dict[str, tuple[str, Fraction]]:
    found = {}
    for code, title in (CONFIRMED_CODES | options.era_codes).items():
        if not (meaning := heading(title)) or meaning[0] not in FIGURES:
            raise BadValueError(f"--era-code {quote(code)}: {quote(title)} is no figure's heading")
        found[code.strip().upper()] = meaning
    return found


def read_era_sheet(
    sheet: Sheet, header: int, options: ReadOptions, report: Report
) -> Iterator[Placed]:
    mapping, top = _mapping(options), sheet.rows[header]
    code_at, label_at, year_at = map([words(cell) for cell in top].index, ("code", "csi", "year"))
    states = {}
    for column, title in enumerate(top):
        if title == "" or column in (code_at, label_at, year_at):
            continue
        if is_aggregate(title) or find_state(title) in (None, *NO_RAILWAY):
            report.note(
                sheet.where(header, column), f"{quote(title)} is no state with a railway; skipped"
            )
        else:
            states[column] = read_state(title)
    rows, code, unknown = [], "", dict[str, None]()
    for number, row in enumerate(sheet.rows[header + 1 :], header + 1):
        code = str(cell_at(row, code_at) or code).upper()  # Only a block's first row has it.
        if row == top or all(cell_at(row, column) == "" for column in states):
            continue
        if code in mapping:
            rows.append((number, row, *mapping[code]))
        else:
            unknown[quote(code)] = None
    if unknown:
        cause = f"codes without a figure are not read: {listing(unknown)}; --era-code maps them"
        report.note(f"sheet {sheet.name!r}", cause)
    cells = ((cell_at(row, c), is_count(figure)) for _, row, figure, _ in rows for c in states)
    numbers = Numbers(sheet, cells, options.decimal, report)
    for number, row, figure, scale in rows:
        for column, state in states.items():
            with report.at(where := sheet.where(number, column, top[column])):
                year = read_year(cell_at(row, year_at))
                if (
                    value := numbers.figure(figure, cell_at(row, column), scale, where)
                ) is not None:
                    cell = sheet.reference(number, column)
                    yield (
                        state,
                        year,
                        Entry(figure, value, Source.CSI, report.file, cell, options.network),
                    )
