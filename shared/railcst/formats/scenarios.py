"""Changes for a what-if, as people type them."""

import re
from fractions import Fraction

from railcst.method import Target
from railcst.text import quote, say

from .countries import read_state, read_state_or_union
from .errors import BadValueError


def read_amount(text: str) -> Fraction:
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,20})?([eE][-+]?[01]?[0-9])?", text.strip()):
        raise BadValueError(say("formats.not_an_amount", text=quote(text)))
    return Fraction(text.strip())


def read_figure_change(text: str) -> tuple[str, int, str, Fraction]:
    if not (match := re.fullmatch(r"([^:]+):([0-9]{4}):(\w+)=(.*)", text)):
        raise BadValueError(say("formats.not_a_figure_change", text=quote(text)))
    return read_state(match[1]), int(match[2]), match[3], read_amount(match[4])


def read_target_change(text: str) -> Target:
    if not (match := re.fullmatch(r"([^:]+):([0-9.]+)=(.*)", text)):
        raise BadValueError(say("formats.not_a_target_change", text=quote(text)))
    return Target(read_state_or_union(match[1]), match[2], read_amount(match[3]))
