"""What the headings, row labels and titles of a table of targets say."""

import re
from collections.abc import Iterable
from functools import lru_cache

from railcst.method import UNION, UNITS

from .._headings import terms_of
from .._marks import MARK, unmarked
from .._sheet import Cell, words
from .._states import state_in
from .powers import without_scale

# The abbreviations in English, French, German, and Italian or Spanish.
_NRV, _CST = "nrv|vnr|nrw|vrn", "cst|osc|ocs"
_CODE = r"(?:1[.,][12]|3[.,][12]|[2456])(?![0-9]|[.,][0-9])"
_NAMED = re.compile(rf"\b(?:{_NRV}|{_CST}|unit)s?[ _-]?({_CODE})", re.IGNORECASE)
_CATEGORIES = (
    ("2", r"\b(employees?|staff)\b"),
    ("3.1 3.2", r"\blevel crossing users?\b"),
    ("4", r"\b(others|other persons)\b"),
    ("5", r"\b(unauthori[sz]ed|trespassers)\b"),
    ("6", r"\b(whole society|societal|society as a whole)\b"),
    ("1.1 1.2", r"\bpassengers\b"),
)
_BASES = (("1.1", "passenger train k"), ("1.2", "passenger k"), ("3.2", "track k"))


def bare_code(cell: Cell) -> str | None:
    """A unit's code, with no more than a scale and footnote marks."""
    text = re.sub(r"\(\W*\)", "", without_scale(str(unmarked(cell))[:100]))
    code = text.strip().replace(",", ".")
    return code if code in UNITS else None


@lru_cache(maxsize=1024)
def named_codes(text: str) -> frozenset[str]:
    """As in "NRV 1.1". A number alone may be that of a section."""
    return frozenset(code.replace(",", ".") for code in _NAMED.findall(without_scale(text)))


@lru_cache(maxsize=1024)
def category_codes(text: str) -> frozenset[str]:
    plain = words(text)
    found = (codes for codes, pattern in _CATEGORIES if re.search(pattern, plain))
    return frozenset(code for codes in found for code in codes.split())


def units_in(own: list[str], titles: Iterable[str]) -> frozenset[str]:
    """The units that a value may be of. A code goes before words, and a heading before a title."""
    codes = {code for text in own for code in named_codes(text)}
    codes.update(filter(None, map(bare_code, own)))
    if codes:
        return frozenset(codes)
    said = " ".join(own)
    by_base = {code for code, base in _BASES if base in words(said)}
    for text in (said, *titles):
        if found := named_codes(text) or category_codes(text):
            return found & by_base or found
    return frozenset(by_base)


def speaks_of_nrvs(text: str) -> bool:
    return bool(re.search(rf"\b({_NRV})s?(\b|\d)|reference values?", words(text)))


def speaks_of_csts(text: str) -> bool:
    return bool(re.search(rf"\b({_CST})s?(\b|\d)|common safety targets?", words(text)))


def speaks_of_targets(text: str) -> bool:
    return speaks_of_nrvs(text) or speaks_of_csts(text)


@lru_cache(maxsize=1024)
def heads_values(text: str) -> bool:
    """Whether a heading may stand over NRVs or CSTs. "Observation 2022" may not."""
    if speaks_of_targets(text) or named_codes(text) or bare_code(text) or holder_in(text):
        return True
    rest = words(re.sub(MARK, " ", without_scale(text)))
    for _, pattern in _CATEGORIES:
        rest = re.sub(pattern, " ", rest)
    terms = terms_of(re.sub(r"\b(values?|fwsis?|risks?|to|for|per|in|persons)\b", " ", rest))
    return not terms.unknown and all(tag.endswith("km") for tag in terms.tags)


@lru_cache(maxsize=1024)
def holder_in(cell: Cell) -> str | None:
    """A state, or the Union, which holds the CSTs."""
    if words(unmarked(cell)) in ("eu", "european union", "union", "cst", "csts"):
        return UNION
    return state_in(cell)
