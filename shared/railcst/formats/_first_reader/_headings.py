"""What a column's heading means, and by how much its numbers are scaled."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from railcst.method import FIGURES

from .._sheet import Cell, words

_SAME_WORDS = (
    (r"kilomet(re|er)s?|kms", "km"),
    (r"fatalities|deaths|dead", "killed"),
    (r"serious(ly)? injur(ed|ies)", "seriouslyinjured"),
    (r"unauthorized", "unauthorised"),
    (r"trespassers", "unauthorised"),
    (r"staff", "employees"),
    (r"whole society|all persons", "total"),
    (r"number of|no of|persons|significant|the|of|in|to|at|caused by|motion", ""),
)
_ALIASES = {
    "state": "country|member state|geo|country code|state code|ms|country name|state name",
    "year": "reporting year|reference year",
    "date": "accident date",
    "accidents": "total accidents|all accidents",
    "accidents@COLLIS": "collisions",
    "accidents@DERAIL": "derailments",
    "accidents@RSTK_FIRE": "fires|fires in rolling stock",
    "accidents@OTH": "other accidents",
    "train_km": "total train km",
    "passenger_km": "pkm",
    "set": "target set|set name",
    "unit": "measurement unit",
    "value": "target value",
    "network": "scope",
}
_OTHER_COLUMNS = ("base_from", "base_to", "applies_from", "basis", "source", "incomplete_without")
_SCALES = (
    (r"billions?|bn", 10**9),
    (r"millions?|mio|mill|mln|mn|1 000 000", 10**6),
    (r"thousands?|ths|tsd|1 ?000s?|000s?", 10**3),
)
_PLAIN = r"\b(x|in|of|per|year|km|kilomet(re|er)s?|number|count|no|nr|persons|people|fwsis?)\b"


def _key(text: str) -> str:
    for pattern, word in _SAME_WORDS:
        text = re.sub(rf"\b({pattern})\b", word, text)
    return " ".join(sorted(word.removesuffix("s") for word in text.split()))


_NAMES = {
    form: name
    for name in (*FIGURES, *_OTHER_COLUMNS, *_ALIASES)
    for spelling in (name.replace("@", " type "), *_ALIASES.get(name, name).split("|"))
    for form in (_key(words(spelling)), words(spelling).replace(" ", ""))
}


def _take_scale(text: str) -> tuple[str, Fraction]:
    """The text's words without their scale, and that scale."""
    text, scale = unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[⁻³⁶⁹])", "^", text)), Fraction(1)
    if power := re.search(r"(?:10\s*\^|\b1[eE])\s*([-+−]?\d\d?)\b", text):
        text, scale = text.replace(power[0], " "), Fraction(10) ** int(power[1].replace("−", "-"))
    text = words(text)
    for pattern, factor in _SCALES:
        text, found = re.subn(rf"(?:\b|\bx)({pattern})\b", " ", text)
        scale *= factor ** min(found, 2)
    return text, scale


def mentions_scale(cell: Cell) -> bool:
    return isinstance(cell, str) and _take_scale(cell[:500])[1] != 1


def unit_scale(cell: Cell) -> Fraction | None:
    """The scale of a text that is a unit and nothing else, such as `million km`."""
    text, scale = _take_scale(str(cell)[:200])
    left = re.sub(rf"{_PLAIN}|\b(train|passenger|track|pkm|accidents|crossings)\b", "", text)
    # "Per million km" divides; we read only figures, not rates.
    return None if left.strip() or (scale != 1 and "per" in text.split()) else scale


@lru_cache(maxsize=4096)
def heading(cell: Cell) -> tuple[str, Fraction] | None:
    """The column's name and scale, or None if it is unknown."""
    if not isinstance(cell, str) or len(cell) > 200:
        return None
    bracket = r"[(\[]([^)\]]*)[)\]]"
    text, scale = _take_scale(re.sub(bracket, " ", cell))
    for unit in re.findall(bracket, cell):
        if (factor := unit_scale(unit)) is None:
            return None
        scale *= factor
    name = _NAMES.get(_key(text)) or _NAMES.get(text.replace(" ", ""))
    return (name, scale) if name else None
