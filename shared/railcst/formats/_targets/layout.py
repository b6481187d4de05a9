"""Cutting a sheet into the Journal's tables: rows of values, with the text that belongs to them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from .._headings import dimension_of
from .._numbers import find_year, is_missing, is_number
from .._sheet import Cell, Sheet
from .._states import code_after_unknown_name
from .labels import bare_code, category_codes, holder_in, named_codes, speaks_of_targets
from .powers import split_power

_FOOTNOTE = re.compile(r"[*†‡¹²³⁴⁽]|[(\[] ?(\*+|\w|[¹²³⁴]) ?[)\]]|notes?\b", re.IGNORECASE)
_MOST_TEXTS = 30


def is_value(cell: Cell) -> bool:
    return is_number(split_power(cell)[0]) or is_missing(cell)


@dataclass
class Part:
    """Rows of values under one header and one title."""

    sheet: Sheet
    header: list[int]
    titles: list[str]
    """Nearest first."""
    rows: list[int] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)

    def headings(self, column: int) -> list[str]:
        shown = (str(self.sheet.shown(row, column)) for row in self.header)
        return list(dict.fromkeys(filter(None, shown)))

    @cached_property
    def shared_headings(self) -> list[str]:
        """Those of no one unit. In a CSV file a merged heading stands in its first column only."""
        texts = (str(cell) for row in self.header for cell in self.sheet.filled(row))
        return [t for t in texts if not (named_codes(t) or bare_code(t) or category_codes(t))]

    def is_of_labels(self, column: int) -> bool:
        roles = (dimension_of(text) for text in self.headings(column))
        return any(role and role[0] in ("state", "unit") for role in roles)

    def _cell(self, row: int, column: int) -> Cell:
        """In the column of states, a code is enough: only a whole state has an NRV."""
        cell = self.sheet.shown(row, column)
        if code := code_after_unknown_name(cell):
            roles = (dimension_of(text) for text in self.headings(column))
            return code if any(role and role[0] == "state" for role in roles) else cell
        return cell

    def split(self, row: int) -> tuple[list[str], list[int]]:
        """A row's labels, and the columns of its values."""
        cells = [self._cell(row, column) for column in range(len(self.sheet.rows[row]))]
        filled = [column for column, cell in enumerate(cells) if cell != ""]
        state_at = next((column for column in filled[:2] if holder_in(cells[column])), None)
        start = filled[0] if state_at is None else state_at
        labels, values = [str(cells[start])], []
        if start > filled[0] and not is_value(cells[filled[0]]):  # A number only counts the rows.
            labels.append(str(cells[filled[0]]))
        for column in filled[filled.index(start) + 1 :]:
            is_of_a_unit = any(named_codes(h) or bare_code(h) for h in self.headings(column))
            if self.is_of_labels(column) and (bare_code(cells[column]) or state_at is not None):
                labels.append(str(cells[column]))
            elif is_value(cells[column]) or is_of_a_unit or _is_garbled(cells[column]):
                values.append(column)
            else:
                labels.append(str(cells[column]))
        return labels, values


def _is_garbled(cell: Cell) -> bool:
    """Meant as a value, like "17,2 or 18" or a number that a spreadsheet took for a date."""
    return bool(re.match(r"[<>≈~]? ?[0-9]", str(cell)))


def _is_header(sheet: Sheet, row: int) -> bool:
    """Even if it holds numbers: they may be the units' codes, or years."""
    first, *rest = cells = sheet.filled(row)
    role = dimension_of(first)
    if rest and role and role[0] in ("state", "unit") and not holder_in(first):
        return True
    if len({holder_in(cell) for cell in cells} - {None}) > 1:
        return not any(map(is_value, cells))
    if sheet.shown(row, 0) == "" and rest and all(map(bare_code, cells)):
        return True
    if not rest and sheet.shown(row, 0) == "" and re.fullmatch("1[eE]-0?[69]", str(first)):
        return True
    numbers = list(filter(is_value, rest))
    heads_targets = any(speaks_of_targets(str(cell)) for cell in rest)
    return bool(numbers) and heads_targets and all(map(find_year, numbers))


def _holds_values(sheet: Sheet, row: int, has_header: bool) -> bool:
    first, *rest = sheet.filled(row)
    if _is_header(sheet, row):
        return False
    if any(map(is_value, rest)) or (is_value(first) and not rest and has_header):
        return True
    is_labelled = holder_in(first) or named_codes(str(first))
    return bool(is_labelled and any(map(_is_garbled, rest))) or (
        has_header and bool(rest) and bool(holder_in(first))
    )


def parts_of(sheet: Sheet) -> Iterator[Part]:
    part: Part | None = None
    header, titles = list[int](), list[str]()
    for row in (each for each in range(len(sheet.rows)) if sheet.filled(each)):
        cells = sheet.filled(row)
        text = " ".join(map(str, cells))[:300]
        is_indented = sheet.shown(row, 0) == "" and header[-1:] == [row - 1]
        if _holds_values(sheet, row, bool(header or part)):
            if part is None or header or titles:
                if part:
                    yield part
                # A title between rows of values begins a group under the same header.
                kept = header or (part.header if part else [])
                part = Part(sheet, kept[-6:], titles[::-1][:_MOST_TEXTS])
                header, titles = [], []
            part.rows.append(row)
        elif part and not header and _FOOTNOTE.match(text) and not _is_header(sheet, row):
            part.footnotes = [*part.footnotes, text][:_MOST_TEXTS]
        elif len(cells) == 1 and part and part.header and not header and holder_in(cells[0]):
            part.rows.append(row)  # A state with no values.
        elif (len(cells) > 1 and not re.fullmatch(r"[\d.()]+", str(cells[0]))) or is_indented:
            if header and header[-1] < row - 1:
                titles += [" ".join(map(str, sheet.filled(each)))[:300] for each in header]
                header = []
            header.append(row)
        elif _is_header(sheet, row):
            header.append(row)
        else:
            titles.append(text)
    if part:
        below = (" ".join(map(str, sheet.filled(each)))[:300] for each in header)
        part.footnotes += [*titles, *below][:_MOST_TEXTS]
        yield part
