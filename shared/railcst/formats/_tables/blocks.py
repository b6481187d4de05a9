"""Cutting a sheet into its tables: the titles, the header rows and the body of each."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from .._numbers import find_year, is_missing, is_number
from .._sheet import Cell, Sheet, cell_at
from .._states import nearby_state, state_in
from ..columns import SKIP
from .glossary import Glossary


@dataclass(frozen=True)
class Block:
    titles: range
    header: list[int]
    anchor: int
    """The header row that was recognised, or else taken for it."""
    body: range


def holds_number(cell: Cell) -> bool:
    return is_number(cell) or isinstance(cell, datetime.date)


class _Cutter:
    def __init__(self, sheet: Sheet, glossary: Glossary) -> None:
        self.sheet, self.glossary = sheet, glossary
        self.filled = [number for number, row in enumerate(sheet.rows) if any(c != "" for c in row)]

    def cells(self, row: int) -> list[Cell]:
        return [cell for cell in self.sheet.rows[row][:2000] if cell != ""]

    def dimensions(self, row: int) -> set[str]:
        return {found[0] for cell in self.cells(row) if (found := self.glossary.dimension(cell))}

    def _label(self, at: int) -> str | None:
        """What the first text of a filled row names."""
        if not 0 <= at < len(self.filled):
            return None
        cells = self.cells(self.filled[at])
        text = next((c for c in cells if not holds_number(c) and not is_missing(c)), None)
        if text is None:
            return None
        if self.glossary.dimension(text):
            return "heading"
        if self.glossary.is_figure(text):
            return "figure"
        return "state" if state_in(text) else "other"

    def _heads_years(self, at: int, headed: set[str]) -> bool:
        """Whether a row whose only numbers are years is a header. 2019 may be a track length."""
        row, label, below = self.sheet.rows[self.filled[at]], self._label(at), self._label(at + 1)
        years = list(filter(None, map(find_year, self.sheet.filled(self.filled[at]))))
        if not years or find_year(cell_at(row, 0)) or (label == "state" and "state" in headed):
            return False
        distinct = list(dict.fromkeys(years))
        # The sender may have set a corner's words aside.
        is_skipped = len(distinct) > 1 and self.glossary.stated(str(row[0])) == SKIP
        is_listed = label in ("state", "figure") and label in (below, self._label(at - 1))
        if is_listed and not is_skipped:
            return False
        if len(distinct) > 1:
            return all(abs(later - earlier) <= 10 for earlier, later in pairwise(distinct))
        is_corner = label is None or row[0] == "" or "year" not in headed
        return label == "heading" or (is_corner and below in ("state", "figure"))

    def runs(self) -> Iterator[list[int]]:
        """Each stretch of filled rows that hold no data."""
        run, headed = list[int](), set[str]()
        for at, number in enumerate(self.filled):
            numbers = filter(holds_number, self.sheet.filled(number))
            first = next(numbers, None)
            if first is None and not self._says_missing(at):
                run.append(number)
                headed = self.dimensions(number) if self.score(number) > 1 else headed
            elif first is not None and self._is_unit_row(at, run):
                run.append(number)
            elif (
                first
                and find_year(first)
                and all(map(find_year, numbers))
                and self._heads_years(at, headed)
            ):
                run.append(number)
                headed = set()
            elif run:
                yield run
                run = []
        if run:
            yield run

    def _says_missing(self, at: int) -> bool:
        """A row of data need not hold a number."""
        cells = self.cells(self.filled[at])
        if len(cells) > 1 and self._label(at) == self._label(at - 1) == "state":
            adjoins = self.filled[at - 1] == self.filled[at] - 1
            return adjoins and not self.dimensions(self.filled[at])
        has_mark = any(map(is_missing, cells))
        if is_missing(cells[0]) and self._label(at - 1) == "heading":
            # In a row of units, a dash stands under each heading that has none.
            texts = (str(cell) for cell in cells if not is_missing(cell))
            has_mark = not all(self.glossary.terms(text).tags <= {"km"} for text in texts)
        return has_mark and self._label(at) in ("state", "figure")

    def _is_unit_row(self, at: int, run: list[int]) -> bool:
        """A row beside the header, with nothing in the first column, may hold a unit like 1000."""
        row = self.filled[at]
        if cell_at(self.sheet.rows[row], 0) != "":
            return False
        are_units = all(self.glossary.terms(str(cell)).is_understood for cell in self.cells(row))
        if run and run[-1] == row - 1 and are_units:
            return True
        follows_data = not run and at and self.filled[at - 1] == row - 1
        heads = self.filled[at + 1 : at + 2] == [row + 1] and self.dimensions(row + 1)
        return bool(heads and not follows_data)

    def score(self, row: int) -> int:
        cells = self.cells(row)
        if not find_year(cells[0]) and all(map(is_missing, cells[1:])):
            return 0
        years = sum(2 for cell in cells if find_year(cell))
        headings = sum(
            bool(self.glossary.dimension(c)) or self.glossary.is_figure(c) for c in cells
        )
        return years + headings + (headings == 1 and any(map(nearby_state, cells[1:])))

    def _is_above(self, row: int, anchor: int) -> bool:
        """Whether a row belongs to the header below it, and is no title."""
        cells, first = self.cells(row), self.sheet.rows[anchor].index(self.cells(anchor)[0])
        # Over a cross table's empty corner, a text in the first column is still a title.
        first -= bool(first and find_year(self.cells(anchor)[0]))
        if self.sheet.rows[row].index(cells[0]) > first:
            return True
        if len(cells) == 1:
            return False
        if self.dimensions(row):  # "Country: QM" above a wider table is a title.
            return (
                len(cells) > 2
                or len(self.sheet.rows[anchor]) <= 2
                or bool(find_year(cells[1]) and "year" not in self.dimensions(row))
            )
        if len(cells) > 2 and all(find_year(c) or self.glossary.is_figure(c) for c in cells[1:]):
            return True
        return all(self.glossary.terms(str(cell)).is_understood for cell in cells[:2])

    def _is_other_field(self, row: int, anchor: int) -> bool:
        """In a form, "Contact" and a name may follow "Year" and 2023, and head nothing."""
        field, cells = self.cells(anchor), self.cells(row)
        if len(field) != 2 or len(cells) != 2 or self.dimensions(row):
            return False
        is_form = bool(self.dimensions(anchor) and (find_year(field[1]) or nearby_state(field[1])))
        return is_form and not any(self.glossary.terms(str(each)).is_understood for each in cells)

    def _is_below(self, row: int, anchor: int) -> bool:
        cells = self.cells(row)
        if "state" in self.dimensions(anchor) and any(map(nearby_state, cells)):
            return False
        if self._is_other_field(row, anchor):
            return False
        rest = [cell for cell in self.sheet.rows[row][1:] if cell != ""]
        return bool(rest) and not all(map(is_missing, rest))

    def anchor_of(self, run: list[int], is_first: bool) -> int | None:
        known = [row for row in run if self.score(row) > 1]
        if known:
            # A lower row of units or of parts belongs to the header too, but does not stand for it.
            last = known[-1]
            adjoining = [row for row in known if last - row < 3 and len(self.dimensions(row)) > 1]
            return adjoining[-1] if adjoining else last
        wide = [row for row in run if not all(map(is_missing, self.cells(row)[1:]))]
        heads_data = run[-1] != self.filled[-1]
        return wide[-1] if wide and heads_data and not is_first else None

    def header_of(self, run: list[int], anchor: int) -> list[int]:
        header = [anchor]
        while header[0] - 1 in run and len(header) < 6 and self._is_above(header[0] - 1, anchor):
            header.insert(0, header[0] - 1)
        for row in run[run.index(anchor) + 1 :][:6]:
            if not self._is_below(row, anchor):
                break
            header.append(row)
        return header


def find_blocks(sheet: Sheet, glossary: Glossary) -> list[Block]:
    if sheet.is_json:
        return [Block(range(0), [0], 0, range(1, len(sheet.rows)))]
    cutter = _Cutter(sheet, glossary)
    runs, starts = list(cutter.runs()), list[tuple[int, list[int], int]]()
    for run in runs:
        if (anchor := cutter.anchor_of(run, not starts)) is not None:
            starts.append((run[0] if starts else 0, cutter.header_of(run, anchor), anchor))
    if not starts:  # Nothing is recognised, so the likeliest row is shown to the sender.
        anchors = [(run, cutter.anchor_of(run, False)) for run in runs]
        guesses = [(run, anchor) for run, anchor in anchors if anchor is not None]
        if guesses:
            run, widest = max(guesses, key=lambda each: len(cutter.cells(each[1])))
            starts.append((0, cutter.header_of(run, widest), widest))
    ends = [start for start, _, _ in starts[1:]] + [len(sheet.rows)]
    return [
        Block(range(start, header[0]), header, anchor, range(header[-1] + 1, end))
        for (start, header, anchor), end in zip(starts, ends, strict=False)
    ]
