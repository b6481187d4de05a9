"""How wide a table's columns are, and how they are aligned, so that it fills the page."""

import re
from collections.abc import Sequence
from typing import Literal

from railcst.explain.summary import SIGNS
from railcst.explain.words import Table

Alignment = Literal["left", "right", "center"]
_NUMBERS = re.compile(r"([-–+\d\s.,:/%*†‡]|missing|none)*")
_PADDING, _LONGEST_WORD = 2, 45
"""In letters. A longer word is broken."""
_UPRIGHT, _WIDE = 108, 190
"""About so many letters fit across a page."""


def _cells(table: Table, column: int) -> list[str]:
    return [row[column] for row in table.rows]


def _alignment(cells: Sequence[str]) -> Alignment:
    if set(cells) <= {"", *SIGNS.values()}:
        return "center"
    return "right" if all(map(_NUMBERS.fullmatch, cells)) else "left"


def alignments(table: Table) -> list[Alignment]:
    """The first column names its row, so it is always flush left."""
    return ["left", *(_alignment(_cells(table, n)) for n in range(1, len(table.columns)))]


def _longest(pieces: Sequence[str]) -> int:
    return max(map(len, pieces), default=0)


def widths(table: Table, is_wide: bool) -> list[float]:
    """Shares of the page. Each column has room for its longest word, and prose shares the rest."""
    least, most = [], []
    for index, (head, aligned) in enumerate(zip(table.columns, alignments(table), strict=True)):
        lines = [line for cell in _cells(table, index) for line in cell.splitlines()]
        unbroken = lines if aligned == "right" else " ".join(lines).split()
        word = max(min(_longest(unbroken), _LONGEST_WORD), 1.15 * _longest(head.split()))
        least.append(word + _PADDING)
        most.append(max(word, min(_longest(lines), 70)) + _PADDING)
    spare = (_WIDE if is_wide else _UPRIGHT) - sum(least)
    wanted = sum(most) - sum(least)
    if spare <= 0:
        return least
    if wanted <= spare:
        return [each + (spare - wanted) / len(most) for each in most]
    return [low + (high - low) * spare / wanted for low, high in zip(least, most, strict=True)]
