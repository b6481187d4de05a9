"""Numbers in forms. Whatever `write_number` or a hint writes, `read_number` reads."""

import re
from fractions import Fraction

from railcst.explain.words import BILLION
from railcst.formats.errors import BadValueError
from railcst.method.exact import exact_text
from railcst.text import say

_NUMBER = re.compile(
    r"([0-9]{1,16}|[1-9][0-9]{0,2}(?:(?:,[0-9]{3}){1,5}|(?: [0-9]{3}){1,5}))(\.[0-9]{1,12})?"
)
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_LEAST_RATE = Fraction(1, 100_000)
"""Per billion km. Less than this was meant per km."""


def read_number(text: str) -> Fraction | None:
    """Commas or spaces mark thousands, and a point decimals. None for anything else."""
    found = _NUMBER.fullmatch(" ".join(text.split()))
    return Fraction(re.sub("[, ]", "", found[0])) if found else None


def write_number(value: Fraction) -> str:
    """In threes, so that a zero too many shows."""
    whole, point, decimals = exact_text(value).partition(".")
    if not whole.isdigit():
        return whole
    text = f"{int(whole):,}{point}{decimals}"
    return f"{text}0" if _MAY_BE_THOUSANDS.fullmatch(text) else text


def read_count(text: str) -> int:
    value = read_number(text)
    if value is None or "." in text:
        raise BadValueError(say("portal.write_whole_number"))
    return int(value)


def read_kilometres(text: str) -> Fraction:
    """Not 12.345, which in much of Europe is twelve thousand."""
    value = read_number(text)
    if value is None or _MAY_BE_THOUSANDS.fullmatch(text.strip()):
        raise BadValueError(say("portal.write_kilometres"))
    return value


def read_rate(text: str) -> str:
    """Typed per billion km, and given per km."""
    value = read_number(text)
    if value is None or 0 < value < _LEAST_RATE:
        raise BadValueError(say("form.write_rate"))
    return exact_text(value / BILLION)
