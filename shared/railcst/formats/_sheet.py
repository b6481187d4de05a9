"""A file's cells, whatever its format."""

import datetime
import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache

from railcst.text import Message, quote, say

from .limits import check_extent

Cell = str | Decimal | datetime.date
"""Text is trimmed; a Decimal or a date is one that the format itself typed as such."""

_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\ufeff\u00ad"))


class Rescaled(Decimal):
    """A stored number that the cell's format shows divided, such as in thousands."""

    divisor: Fraction | int = 1


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[list[Cell]]
    delimiter: str = ""
    is_json: bool = False
    merged: tuple[tuple[int, int, int, int], ...] = ()
    """The first row and column of each merged range, then its last."""
    hidden: bool = False
    hides_raised_text: bool = False
    """In an xls file a raised footnote digit looks to us like any other."""
    comments: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column."""
    loose_text: list[tuple[str, str]] = field(default_factory=list)
    """Text that stands in no cell, such as a text box or a sheet of notes: where, and what."""
    line_numbers: tuple[int, ...] = ()
    """Of each row, if some lines of the file are no rows."""

    @cached_property
    def _origins(self) -> dict[tuple[int, int], tuple[int, int]]:
        origins: dict[tuple[int, int], tuple[int, int]] = {}
        width = max(map(len, self.rows), default=0)
        for top, left, bottom, right in self.merged:
            rows = range(top, min(bottom + 1, len(self.rows)))
            columns = range(left, min(right + 1, width))
            check_extent(0, len(origins) + len(rows) * len(columns))
            origins |= {(row, column): (top, left) for row in rows for column in columns}
        return origins

    def origin(self, row: int, column: int) -> tuple[int, int]:
        """Where the content of a cell stands: a merged range has it in its first."""
        return self._origins.get((row, column), (row, column)) if self.merged else (row, column)

    def shown(self, row: int, column: int) -> Cell:
        """What a reader of the sheet sees at this place."""
        row, column = self.origin(row, column)
        return cell_at(self.rows[row], column)

    def filled(self, row: int) -> list[Cell]:
        return [cell for cell in self.rows[row] if cell != ""]

    def _number(self, row: int) -> int:
        return self.line_numbers[row] if row < len(self.line_numbers) else row + 1

    def where(self, row: int, column: int | None = None, heading: object = "") -> str:
        """A place as the user's own program would show it.

        The log stores it as it stores a cell's reference, so it never comes from the catalogue.
        """
        if self.is_json:
            return f"row {row}, {heading}" if heading else f"row {row}"
        number = self._number(row)
        place = f"sheet {self.name!r}, row {number}" if self.name else f"row {number}"
        if column is None:
            return place
        place += f", column {column_letters(column)}"
        return f"{place} ({heading})" if heading else place

    def row_in_words(self, row: int) -> Message:
        """For a message that speaks of a row."""
        number = row if self.is_json else self._number(row)
        if self.name and not self.is_json:
            return say("formats.row_of_sheet", sheet=quote(self.name), row=number)
        return say("formats.row", row=number)

    def reference(self, row: int, column: int) -> str:
        if self.is_json:
            return f"row {row}, {self.rows[0][column]}"
        cell = f"{column_letters(column)}{self._number(row)}"
        return f"{self.name}!{cell}" if self.name else cell


@lru_cache(maxsize=1024)
def column_letters(column: int) -> str:
    more, letter = divmod(column, 26)
    return (column_letters(more - 1) if more else "") + chr(65 + letter)


def clean(text: str) -> str:
    if text.isascii() and "\0" not in text:
        return text.strip()
    text = text.translate(_INVISIBLE).encode(errors="replace").decode()
    return unicodedata.normalize("NFC", text).strip()


@lru_cache(maxsize=4096)
def words(cell: Cell) -> str:
    """Lower case, without accents or punctuation: the form in which names are compared."""
    text = unicodedata.normalize("NFKD", str(cell)).casefold()
    return " ".join(
        re.findall(r"[^\W_]+", "".join(c for c in text if not unicodedata.combining(c)))
    )


def cell_at(row: list[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""
