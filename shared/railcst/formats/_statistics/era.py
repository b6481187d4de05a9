"""ERA's workbook of Common Safety Indicators: a block of years per code, a column per country."""

from collections.abc import Iterator
from fractions import Fraction

from railcst.method import FIGURES, Source
from railcst.method.figures import DECLARED
from railcst.method.states import NO_RAILWAY
from railcst.text import listing, quote, say

from .._headings import meaning_of, terms_of
from .._numbers import Numbers, is_number, read_year
from .._sheet import Sheet, cell_at, words
from .._tables.table import skip_numbers
from ..countries import find_state, is_aggregate, read_state
from ..errors import BadValueError, Report
from ..model import Entry, Placed, ReadOptions


def era_header(sheet: Sheet) -> int | None:
    tops = ({words(cell) for cell in row[:8]} for row in sheet.rows[:10])
    return next((i for i, top in enumerate(tops) if {"code", "csi", "year"} <= top), None)


def _mapping(options: ReadOptions) -> dict[str, tuple[str, Fraction]]:
    found = {each.era[0]: (each.name, Fraction(each.era[1])) for each in DECLARED if each.era}
    for code, title in options.era_codes.items():
        meaning = meaning_of(terms_of(title))
        if not meaning.figure or meaning.figure not in FIGURES:
            raise BadValueError(
                say("formats.era_code_without_figure", code=quote(code), heading=quote(title))
            )
        found[code.strip().upper()] = meaning.figure, meaning.scale
    return found


def _state_columns(sheet: Sheet, header: int, report: Report) -> dict[int, str | int]:
    """Each column of values, with its state or, in the long layout, the column that names it."""
    names = [words(cell) for cell in sheet.rows[header]]
    if "value" in names and (named := {"country", "state", "geo"}.intersection(names)):
        return {names.index("value"): names.index(min(named))}
    states: dict[int, str | int] = {}
    for column, title in enumerate(sheet.rows[header]):
        if names[column] in ("", "code", "csi", "year"):
            continue
        if is_aggregate(title) or find_state(title) in (None, *NO_RAILWAY):
            cause = say("formats.column_of_no_state", text=quote(title))
            report.note(sheet.where(header, column), cause)
            for row in range(header + 1, len(sheet.rows)):
                if is_number(cell := cell_at(sheet.rows[row], column)):
                    report.skip(sheet.reference(row, column), cell, cause)
        else:
            states[column] = read_state(title)
    return states


def read_era_sheet(
    sheet: Sheet, header: int, options: ReadOptions, report: Report
) -> Iterator[Placed]:
    mapping, top = _mapping(options), sheet.rows[header]
    code_at, year_at = map([words(cell) for cell in top].index, ("code", "year"))
    states = _state_columns(sheet, header, report)
    rows, code, unknown = [], "", dict[str, None]()
    for number, row in enumerate(sheet.rows[header + 1 :], header + 1):
        code = str(cell_at(row, code_at) or code).upper()  # Only a block's first row has it.
        if row == top or all(cell_at(row, column) == "" for column in states):
            continue
        if code in mapping:
            rows.append((number, row, *mapping[code]))
        else:
            unknown[code] = None
            skip_numbers(sheet, number, say("formats.skipped_era_code", code=quote(code)), report)
    if unknown:
        cause = say("formats.era_codes_not_read", codes=listing(map(quote, unknown)))
        report.note(f"sheet {sheet.name!r}" if sheet.name else "", cause)
    cells = ((cell_at(row, c), figure, scale) for _, row, figure, scale in rows for c in states)
    numbers = Numbers(sheet, cells, options.decimal, report)
    for number, row, figure, scale in rows:
        for column, named in states.items():
            state = named if isinstance(named, str) else cell_at(row, named)
            if is_aggregate(state) or find_state(state) in NO_RAILWAY:
                skip_numbers(
                    sheet, number, say("formats.skipped_no_state", text=quote(state)), report
                )
                continue
            with report.at(where := sheet.where(number, column, top[column])):
                year = read_year(cell_at(row, year_at))
                value = numbers.figure(figure, cell_at(row, column), scale, where)
                if value is not None:
                    cell = sheet.reference(number, column)
                    entry = Entry(figure, value, Source.CSI, report.file, cell, options.network)
                    yield read_state(state), year, entry
