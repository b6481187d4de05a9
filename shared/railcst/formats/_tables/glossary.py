"""Headings as the vocabulary and the sender's own word give them."""

import re
from collections.abc import Mapping
from fractions import Fraction

from .._headings import Terms, dimension_of, meaning_of, terms_of
from .._sheet import Cell
from ..columns import SKIP, checked, heading_key


def _without_accents(heading: str) -> str:
    """The same for a heading in any Latin code page. Empty for one in another script."""
    masked, count = re.subn(r"[^\x00-\x7f]", "_", heading.strip())
    return masked.casefold() if 0 < 2 * count < len(masked) else ""


class Glossary:
    def __init__(self, columns: Mapping[str, str]) -> None:
        self._stated = checked(columns)
        meanings: dict[str, set[str]] = {}
        for heading, meaning in columns.items():
            meanings.setdefault(_without_accents(heading), set()).add(meaning)
        self._loose = {
            key: min(found) for key, found in meanings.items() if key and len(found) == 1
        }

    @property
    def has_statements(self) -> bool:
        return bool(self._stated)

    def stated(self, text: str) -> str | None:
        if not self._stated:
            return None
        return self._stated.get(heading_key(text)) or self._loose.get(_without_accents(text))

    def dimension(self, cell: Cell) -> tuple[str, Fraction] | None:
        return dimension_of(self.stated(str(cell)) or cell)

    def terms(self, text: str) -> Terms:
        return terms_of(self.stated(text) or text)

    def is_figure(self, cell: Cell) -> bool:
        """Or a part of one, such as "Passengers" under "Killed"."""
        if not isinstance(cell, str) or cell == "":
            return False
        terms = self.terms(cell)
        is_part = terms.is_understood and bool(terms.tags - {"total", "place"})
        return is_part or bool(meaning_of(terms).figure) or self.stated(cell) == SKIP
