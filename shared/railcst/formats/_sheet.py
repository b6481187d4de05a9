"""A file's cells, whatever its format."""

import datetime
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

Cell = str | Decimal | datetime.date
"""Text is trimmed; a Decimal or a date is one that the format itself typed as such."""

_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\ufeff\u00ad"))


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[list[Cell]]
    delimiter: str = ""
    is_json: bool = False

    def where(self, row: int, column: int | None = None, heading: object = "") -> str:
        """A place as the user's own program would show it."""
        if self.is_json:
            return f"row {row}" + (f", {heading}" if heading else "")
        place = f"sheet {self.name!r}, " * bool(self.name) + f"row {row + 1}"
        if column is not None:
            place += f", column {column_letters(column)}" + (f" ({heading})" if heading else "")
        return place

    def reference(self, row: int, column: int) -> str:
        if self.is_json:
            return f"row {row}, {self.rows[0][column]}"
        return f"{self.name}!" * bool(self.name) + f"{column_letters(column)}{row + 1}"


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
