"""States as a person writes them in a table."""

import gettext
import re
from functools import cache, lru_cache

from railcst.method.states import FICTIONAL, NO_RAILWAY, UNION
from railcst.text import listing, quote, say

from ._marks import unmarked
from ._sheet import Cell, words
from .countries import find_state, read_state, state_name
from .errors import BadValueError

_NEAR = """AT BE BG CH CY CZ DE DK EE EL ES FI FR HR HU IE IT LT LU LV MT NL NO PL PT RO SE SI SK UK
AD AL AM AZ BA BY GE IS LI MC MD ME MK RS RU SM TR UA VA XK"""
EUROPE = tuple(_NEAR.split())
_LANGUAGES = "bg cs da de el es et fi fr ga hr hu it lt lv mt nl pl pt ro sk sl sv"
_EUROSTAT_REMARK = r"(until|including|under) .*"


@cache
def _translated() -> dict[str, str]:
    import pycountry

    found: dict[str, set[str]] = {}
    codes = {country.alpha_2: find_state(country.alpha_2) for country in pycountry.countries}
    countries = [country for country in pycountry.countries if codes[country.alpha_2] in EUROPE]
    for language in _LANGUAGES.split():
        names = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        for country in countries:
            code = codes[country.alpha_2]
            for name in (country.name, getattr(country, "official_name", country.name)):
                found.setdefault(words(names.gettext(name)), set()).add(code or "")
    return {name: min(states) for name, states in found.items() if len(states) == 1}


def in_any_language(name: Cell) -> str | None:
    if words(name) == UNION.lower():  # Every table of targets has it. This spares the lists.
        return None
    return find_state(name) or _translated().get(words(name))


@lru_cache(maxsize=4096)
def state_in(cell: Cell) -> str | None:
    """Words in brackets must name the same state: "France (Corsica)" is not France."""
    if not isinstance(cell, str) or not 1 < len(cell) <= 200 or cell.isdigit():
        return None
    text = str(unmarked(cell))
    state = in_any_language(re.sub(r"\(.*\)", "", text))
    for remark in re.findall(r"\((.*?)\)", text):
        is_harmless = re.fullmatch(f"the|{_EUROSTAT_REMARK}", words(remark))
        if not is_harmless and in_any_language(remark) != state:
            return None
    return state


def code_after_unknown_name(cell: Cell) -> str | None:
    """Of "Belgum (BE)". Not for returns, where "Corsica (FR)" would pass for all of France."""
    found = re.fullmatch(r"([^()\d]{2,60})\(([A-Z]{2})\)", str(unmarked(cell)))
    if not found or in_any_language(found[1]) or states_named(found[1]):
        return None
    return nearby_state(found[2])


def _one_slip_from(code: str) -> list[str]:
    reporting = EUROPE[: EUROPE.index("UK") + 1]
    by_name = [each for each in reporting if state_name(each).upper().startswith(code)]
    slips = [e for e in reporting if e[::-1] == code or e[0] == code[0] or e[1] == code[1]]
    return [each for each in dict.fromkeys((*by_name, *slips)) if each not in NO_RAILWAY]


def read_state_cell(cell: Cell) -> str:
    state = state_in(cell)
    if state is None and cell != "":
        raise BadValueError(say("formats.unknown_state", text=quote(cell)))
    code = words(unmarked(cell)).upper()
    is_distant = code == state and code not in (*EUROPE, *FICTIONAL)
    if is_distant and (meant := _one_slip_from(code)):
        names = listing((f"{each} ({state_name(each)})" for each in meant[:3]), 3)
        raise BadValueError(
            say("formats.distant_state", text=quote(cell), name=state_name(code), meant=names)
        )
    return read_state(state or "")


def nearby_state(cell: Cell) -> str | None:
    """For a heading or a title, where "No" or "ID" is no country."""
    text = str(unmarked(cell))
    state = state_in(cell) if len(text) > 3 or text.isupper() else None
    return state if state in (*EUROPE, *FICTIONAL) else None


def states_named(text: str) -> dict[str, str]:
    """Each state that a title names, with the words that name it."""
    tokens, found, at = re.findall(r"[^\W\d_]+", text[:300]), {}, 0
    while at < len(tokens):
        spans = (" ".join(tokens[at : at + size]) for size in (4, 3, 2, 1))
        name = next((each for each in spans if nearby_state(each)), "")
        at += len(name.split()) or 1
        # In a title of capitals, AT, DE and NO are words.
        may_be_word = len(name) < 4 and text.isupper()
        is_word = may_be_word and not re.search(rf"(^|[:(–-]) ?{name}\W*$", text)
        if name and (name in FICTIONAL or not is_word):
            found[nearby_state(name) or ""] = name
    return found
