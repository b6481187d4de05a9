"""Numbers, dates and names as the current language writes them."""

import re
from datetime import date

from .language import current, is_english

TERM = "term"
"""The context of a name in a catalogue."""
_ISO_CODES = {"EL": "GR", "UK": "GB"}


def marks() -> tuple[str, str]:
    """Of decimals, and of thousands."""
    if is_english():
        return ".", ","
    symbols = current().locale.number_symbols["latn"]
    return symbols["decimal"], symbols["group"]


def digits(english: str) -> str:
    """A number that is written as 1,234.5, with the language's marks."""
    decimal, group = marks()
    return english.translate({ord("."): decimal, ord(","): group})


def day(value: date) -> str:
    if is_english():
        return f"{value.day} {value:%B %Y}"
    from babel.dates import format_date

    return format_date(value, "long", current().locale)


def one_stop(sentence: str) -> str:
    """A Croatian date ends in a full stop, which then also ends its sentence."""
    return sentence if is_english() else re.sub(r"(?<=[0-9]{4}\.)\.(?!\.)", "", sentence)


def term(code: str) -> str:
    """A figure, a category, an outcome, a status or the like, from its code."""
    words = code.replace("_km", "-km").replace("_", " ")
    return words if is_english() else current().translations.pgettext(TERM, words)


def terms(*codes: str) -> tuple[str, ...]:
    """Only marks codes that `term` will be given, so that the catalogues get them."""
    return codes


def territory(state: str) -> str | None:
    """None for a fictional state."""
    name: str | None = current().locale.territories.get(_ISO_CODES.get(state, state))
    return None if state.startswith("Q") and state != "QA" else name
