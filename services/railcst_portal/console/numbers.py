"""Numbers in forms. Whatever `write_number` or a hint writes, `read_number` reads.

A form says in which language it was shown, and its numbers are read in that one.
"""

import re
from collections.abc import Mapping
from fractions import Fraction

from railcst.explain.words import BILLION
from railcst.formats.errors import BadValueError
from railcst.method.exact import exact_text
from railcst.text import local, say
from railcst.text.language import ENGLISH, current, is_english, speaking

WRITTEN_IN = "written_in"
_NUMBER = re.compile(
    r"([0-9]{1,16}|[1-9][0-9]{0,2}(?:(?:,[0-9]{3}){1,5}|(?: [0-9]{3}){1,5}))(\.[0-9]{1,12})?"
)
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SWAPPED = str.maketrans(".,", ",.")
_LEAST_RATE = Fraction(1, 100_000)
"""Per billion km. Less than this was meant per km."""


def language_of(values: Mapping[str, str]) -> str:
    """The forms of earlier releases were English, and did not say so."""
    return values.get(WRITTEN_IN, ENGLISH)


def _with_point(text: str, language: str | None) -> str | None:
    """As English writes it. None if it is no number, or may be two."""
    with speaking(language or current().code):
        decimal, group = local.marks()
    text = " ".join(text.split())
    swapped = text.translate(_SWAPPED)
    if _MAY_BE_THOUSANDS.fullmatch(text):
        return text.replace(group, "") if group in text else None
    own, other = (text, swapped) if decimal == "." else (swapped, text)
    if _NUMBER.fullmatch(own):
        return own
    # Where a point marks thousands, 1.27 may be 1.270 with a digit lost.
    return other if text.count(group) != 1 and _NUMBER.fullmatch(other) else None


def read_number(text: str, language: str | None = None) -> Fraction | None:
    """One mark before three digits is read only if it is the language's mark of thousands."""
    found = _with_point(text, language)
    return Fraction(re.sub("[, ]", "", found)) if found else None


def write_number(value: Fraction) -> str:
    """In threes, so that a zero too many shows."""
    whole, point, decimals = exact_text(value).partition(".")
    if not whole.isdigit():
        return whole
    text = f"{int(whole):,}{point}{decimals}"
    return local.digits(f"{text}0" if point and _MAY_BE_THOUSANDS.fullmatch(text) else text)


def read_count(text: str, language: str | None = None) -> int:
    found = _with_point(text, language)
    if found is None or "." in found:
        local_words = say("form.write_count", grouped=1270)
        raise BadValueError(say("portal.write_whole_number") if is_english() else local_words)
    return int(re.sub("[, ]", "", found))


def rewritten_count(text: str, language: str) -> str:
    """So that the current language reads the same."""
    try:
        return text if language == current().code else str(read_count(text, language))
    except BadValueError:
        return text


def read_kilometres(text: str, language: str | None = None) -> Fraction:
    value = read_number(text, language)
    if value is None:
        local_words = say("form.write_km", whole=1_270_000, with_decimals=1270.5)
        raise BadValueError(say("portal.write_kilometres") if is_english() else local_words)
    return value


def read_rate(text: str, language: str | None = None) -> str:
    """Typed per billion km, and given per km. Only the English forms ask for one."""
    value = read_number(text, language)
    if value is None and _MAY_BE_THOUSANDS.fullmatch(text := text.strip()):
        whole = re.sub("[.,]", "", text)
        raise BadValueError(say("form.two_readings", whole=whole, with_decimals=f"{text}0"))
    if value is None or 0 < value < _LEAST_RATE:
        raise BadValueError(say("form.write_rate"))
    return exact_text(value / BILLION)
