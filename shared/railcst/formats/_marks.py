"""Footnote marks. One is never a digit, and never a word."""

import re
from functools import lru_cache

from ._sheet import Cell

_RAISED = "⁰¹²³⁴-⁹⁽⁾⁺₀-₉ªºʰ-ʸᴬ-ᶿ①-⑳*∗†‡§"
MARK = rf"[{_RAISED}][{_RAISED},]*\)?"
NOTE = r"(?i:[(\[]note \d\d?[)\]])"
# "(m)" and "(k)" may be scales.
_TRAILING = re.compile(rf"(?:{MARK}|{NOTE}|[(\[](?:\d\d?|[a-jln-z]|\*+)[)\]]|\s(?:\d\d?|[a-z])\))$")
_LEADING = re.compile(MARK)
RAISE = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@lru_cache(maxsize=4096)
def _unmarked(text: str) -> str:
    rest = text[lead.end() :].lstrip() if (lead := _LEADING.match(text)) else text
    while (mark := _TRAILING.search(rest)) and mark.start():
        rest = rest[: mark.start()].rstrip()
    return rest or text


def unmarked(cell: Cell) -> Cell:
    return _unmarked(cell) if isinstance(cell, str) and len(cell) <= 200 else cell


def has_raised_digit(text: str) -> bool:
    """Unicode's normal forms would turn it into a plain one."""
    return not text.isascii() and any(each.isdigit() and not each.isdecimal() for each in text)
