"""Powers of ten, as in "(× E-09)", "22,5.10 -9" and "per billion train-km"."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from railcst.text import quote, say

from .._headings import terms_of
from .._marks import unmarked
from .._numbers import Numbers
from .._sheet import Cell, Rescaled
from ..errors import BadValueError

_TEN = r"10 ?\^? ?\(?- ?(?P<power>0?[1-9]|1[0-2])(?![0-9])\)?"
_TIMES = "[x×*·⋅∙•.]"
_IN_A_VALUE = re.compile(
    rf"(?P<digits>[0-9][0-9., ]*?) ?(?:{_TIMES} ?{_TEN}|[x×] ?1?E ?- ?(?P<e>[0-9][0-9]?))", re.I
)
_IN_A_TEXT = re.compile(
    # "10-12" may be a range, so a bare ten counts only with the Journal's two powers.
    r"(?:(?:(?<![^\W\d])x|[×*·⋅∙]) ?10 ?\^? ?\(?|(?<![\w./-])10 ?(?:\^ ?\(?|(?=- ?0?[69]\b))"
    r"|(?<![\w.,])(?:x ?)?(?:10? ?|1[.,]0+)?E ?)- ?(?P<power>[0-9][0-9]?)(?![0-9]|[-/.][0-9])"
    r"|\b(?:per|par|pro|je) (?:(?P<billion>billion|bn|milliard\w*|10 ?\^ ?9)"
    r"|(?P<million>million\w*|10 ?\^ ?6))\b",
    re.IGNORECASE,
)
_UNCLEAR = re.compile(r"(?i)10 ?\^|[x×] ?1?E ?\+?[0-9]|[x×] ?10")


def _plain(text: str) -> str:
    """With one kind of minus and of space, and with exponents after a caret."""
    text = re.sub(r"\s+", " ", re.sub("[−–—‑‐⁻]", "-", text))
    text = re.sub(r"(?<=10) ?(?=-? ?[⁰¹²³⁴-⁹])", "^", text)
    return re.sub(
        r"(\^|[eE](?=-))-? ?[⁰¹²³⁴-⁹]+", lambda m: unicodedata.normalize("NFKC", m[0]), text
    )


def _scale(match: re.Match[str]) -> Fraction:
    return Fraction(1, 10 ** int(match["power"] or (9 if match["billion"] else 6)))


def scales_in(texts: Iterable[str]) -> set[Fraction]:
    return {_scale(match) for text in texts for match in _IN_A_TEXT.finditer(_plain(text))}


def without_scale(text: str) -> str:
    return _IN_A_TEXT.sub(" ", _plain(text))


def _has_unclear_scale(text: str) -> bool:
    rest = without_scale(text)
    return bool(_UNCLEAR.search(rest) or terms_of(rest[:300]).scales)


def one_scale(own: list[str], around: list[str]) -> Fraction | None:
    """Of a value, from its own headings or else the text around them. They must agree."""
    stated, nearby = scales_in(own), scales_in(around)
    for text in own if stated else (*own, *around):
        if _has_unclear_scale(text):
            raise BadValueError(say("formats.target_scale_unclear", text=quote(text)))
    found = stated or nearby
    if len(found) > 1 or (nearby and not found <= nearby):
        texts = [quote(text) for text in dict.fromkeys((*own, *around)) if scales_in([text])]
        raise BadValueError(say("formats.target_scales_differ", first=texts[0], second=texts[-1]))
    return min(found, default=None)


def split_power(cell: Cell) -> tuple[Cell, Fraction | None]:
    """The digits of "18,5 × 10⁻⁹", and its scale."""
    if not isinstance(cell, str) or len(cell) > 60:
        return cell, None
    match = _IN_A_VALUE.fullmatch(str(unmarked(_plain(cell))))
    if not match:
        return cell, None
    return match["digits"], Fraction(1, 10 ** int(match["power"] or match["e"]))


def read_value(numbers: Numbers, cell: Cell, scale: Fraction | None, where: str) -> Fraction | None:
    """A power of ten that both the cell and its heading give counts once."""
    if scale and isinstance(cell, Rescaled):  # The scale may be for what is shown, or is stored.
        raise BadValueError(say("formats.format_rescales", text=quote(cell)))
    digits, own = split_power(cell)
    if own and scale and own != scale:
        raise BadValueError(say("formats.target_scale_of_cell", text=quote(cell)))
    value = numbers.read(digits, where)
    return value and value * (own or scale or 1)
