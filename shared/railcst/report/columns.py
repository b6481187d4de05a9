"""How wide a table's columns are, and how they are aligned, so that it fills the page."""

from collections.abc import Sequence
from typing import Literal

from railcst.explain.summary import SIGNS
from railcst.explain.words import Table, numeric_columns

Alignment = Literal["left", "right", "center"]
_PADDING, _SHORT_LINE, _LONGEST_WORD = 2, 14, 45
"""In letters. A short line is kept whole, and a longer word is broken."""
_UPRIGHT, _WIDE = 118, 185
"""About so many letters fit across a page."""


def _cells(table: Table, column: int) -> list[str]:
    return [row[column] for row in table.rows]


def _alignment(cells: Sequence[str]) -> Alignment:
    if set(cells) <= {"", *SIGNS.values()}:
        return "center"
    return "right" if numeric_columns([[each] for each in cells])[0] else "left"


def alignments(table: Table) -> list[Alignment]:
    """The first column names its row, so it is always flush left."""
    return ["left", *(_alignment(_cells(table, n)) for n in range(1, len(table.columns)))]


def _longest(pieces: Sequence[str]) -> int:
    return max(map(len, pieces), default=0)


def _unbroken(line: str, aligned: Alignment) -> list[str]:
    return [line] if aligned == "right" or len(line) <= _SHORT_LINE else line.split()


def widths(table: Table, is_wide: bool) -> list[float]:
    """Shares of the page. Each column has room for its longest word, and prose shares the rest."""
    least, most = [], []
    for index, (head, aligned) in enumerate(zip(table.columns, alignments(table), strict=True)):
        lines = [line for cell in _cells(table, index) for line in cell.splitlines()]
        unbroken = [word for line in lines for word in _unbroken(line, aligned)]
        word = max(min(_longest(unbroken), _LONGEST_WORD), 1.25 * _longest(head.split()))
        least.append(word + _PADDING)
        most.append(max(word, min(_longest(lines), 70)) + _PADDING)
    spare = (_WIDE if is_wide else _UPRIGHT) - sum(least)
    wanted = sum(most) - sum(least)
    if spare <= 0:
        return least
    if wanted <= spare:
        return [each + (spare - wanted) / len(most) for each in most]
    return [low + (high - low) * spare / wanted for low, high in zip(least, most, strict=True)]
