"""What a heading means. It means nothing unless every word of it is accounted for."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from railcst.method.figures import COUNTS, DECLARED, FIGURES
from railcst.text import say

from ._caveats import without_scales
from ._marks import MARK, NOTE, unmarked
from ._sheet import Cell, words
from ._vocabulary import CROSSING_KINDS, DIMENSIONS, TERMS

_TERM = re.compile("|".join(rf"(?P<t{n}>{pattern})(?= |$)" for n, (_, pattern) in enumerate(TERMS)))
_DIMENSION_OF = {
    form: name
    for name, more in DIMENSIONS.items()
    for spelling in filter(None, (words(name), *more.split("|")))
    for form in (spelling, spelling.replace(" ", ""))
}
_RUN_TOGETHER = {name.replace("_", ""): words(name) for name in FIGURES}
_PERSONS = {
    "passengers": "passengers",
    "employees": "employees",
    "lc_users": "level_crossing_users",
    "unauthorised": "unauthorised_persons",
    "others": "others",
}
_HARMS = {"killed": "killed", "injured": "seriously_injured"}
_PLACES = {"platform", "elsewhere"}
_COLLISIONS = {"with_vehicle", "with_obstacle"}
_ACCIDENT_TYPES = {
    "collisions": "accidents@COLLIS",
    "derailments": "accidents@DERAIL",
    "fires": "accidents@RSTK_FIRE",
    "others": "accidents@OTH",
    "crossings": "level_crossing_accidents",
    "to_persons": "rolling_stock_accidents",
}


@dataclass(frozen=True)
class Terms:
    """What the words of a text stand for."""

    tags: frozenset[str] = frozenset()
    scales: frozenset[Fraction] = frozenset()
    unknown: tuple[str, ...] = ()

    def __or__(self, other: "Terms") -> "Terms":
        return Terms(
            self.tags | other.tags, self.scales | other.scales, self.unknown + other.unknown
        )

    @property
    def is_understood(self) -> bool:
        """It says something, and nothing that we do not know."""
        return bool(self.tags or self.scales) and not self.unknown


@dataclass(frozen=True)
class Meaning:
    figure: str | None = None
    scale: Fraction = Fraction(1)
    unused: bool = False
    """It is understood, and is no figure of the method."""
    doubt: str = ""
    """It may well be one of our figures, so the sender must say."""


def _take_scale(text: str) -> tuple[str, Fraction]:
    """The text's words without their scale, and that scale."""
    text, scale = re.sub("(?<=10)(?=[⁻³⁶⁹])", "^", text), Fraction(1)
    if power := re.search(r"(?:10\s*\^|\b1[eE])\s*([-+−⁻]?[\d³⁶⁹]\d?)(?!\w)", text):
        exponent = unicodedata.normalize("NFKC", power[1]).replace("−", "-")
        text, scale = text.replace(power[0], " "), Fraction(10) ** int(exponent)
    # These signs make a rate or a condition of a figure, and `words` would drop them.
    text = re.sub(
        "[%‰<>≤≥÷Δ∆Ø⌀±]", lambda sign: f" sign{ord(sign[0])} ", str(unmarked(text.strip()))
    )
    text = words(re.sub(rf"{MARK}|\(\d\d?\)", " ", text))
    rest, factors = without_scales(text)
    scales = {scale, *map(Fraction, factors)} - {1}  # One that is stated twice counts once.
    if len(scales) > 1 and not re.search(r"\b(1 ?000|tausend) mi", text):
        return f"{text} scales", Fraction(1)
    return " ".join(rest.split()), math.prod(scales, start=Fraction(1))


def _tagged(text: str) -> Terms:
    rest, scale = _take_scale(text)
    rest, tags, unknown = _RUN_TOGETHER.get(rest, rest), set[str](), []
    while rest:
        if term := _TERM.match(rest):
            tags.update(TERMS[int((term.lastgroup or "t0")[1:])][0].split())
            rest = rest[term.end() + 1 :]
        else:
            word, _, rest = rest.partition(" ")
            unknown.append(chr(int(word[4:])) if re.fullmatch(r"sign\d{2,4}", word) else word)
    return Terms(frozenset(tags), frozenset({scale} - {1}), tuple(unknown))


def _by_vocabulary(text: str) -> Terms:
    # "Passengers (km)" is not "passenger-km", so what is in brackets is read on its own.
    text = re.sub(rf"\((\d\d?|[a-jln-z])\)|{NOTE}", "*", text)
    if text.count(")") > text.count("("):
        text = str(unmarked(text))
    return combined(map(_tagged, filter(None, re.split(r"[()\[\]]", text))))


def combined(parts: Iterable[Terms]) -> Terms:
    found = Terms()
    for each in parts:
        found |= each
    return found


def _run_together(text: str) -> str:
    return _take_scale(text)[0].replace(" ", "")


def _declared_headings() -> tuple[dict[str, str], dict[frozenset[str], str]]:
    """Figures by a whole heading that the vocabulary cannot read, and by their headings' tags."""
    by_text, by_tags = {}, {}
    for figure in DECLARED:
        for heading in (figure.name, *figure.headings):
            terms = _by_vocabulary(heading)
            if terms.is_understood:
                by_tags[terms.tags] = figure.name
            else:
                by_text[_run_together(heading)] = figure.name
                by_tags[frozenset({f"={figure.name}"})] = figure.name
    return by_text, by_tags


_FIGURE_BY_TEXT, _FIGURE_BY_TAGS = _declared_headings()
_DISTANCE_BY_TAGS = {tags: name for tags, name in _FIGURE_BY_TAGS.items() if name not in COUNTS}


@lru_cache(maxsize=4096)
def terms_of(text: str) -> Terms:
    if len(text) > 300:
        return Terms(unknown=(text[:20],))
    terms = _by_vocabulary(text)
    if terms.unknown and (figure := _FIGURE_BY_TEXT.get(_run_together(text))):
        return Terms(frozenset({f"={figure}"}), terms.scales)
    return terms


def _part_of(whole: Meaning, part: str) -> Meaning:
    """One of Annex I's finer figures. `_merge` adds them up."""
    return Meaning(f"{whole.figure}#{part.upper()}") if whole.figure else whole


def _casualties(tags: frozenset[str]) -> Meaning:
    if len(places := tags & _PLACES) == 1 and "others" in tags:
        return _part_of(_casualties(tags - places), min(places))
    harms, persons = tags & _HARMS.keys(), tags & _PERSONS.keys()
    rest = tags - harms - persons - {"total", "persons", "part", "significant", "accidents"}
    if len(harms) > 1 or len(persons) > 1 or rest - {"place"}:
        return Meaning(unused=True)  # A sum of figures, or a breakdown of one.
    if rest or not (persons or "total" in tags) or "accidents" in tags:
        return Meaning()
    who = _PERSONS[min(persons)] if persons else "total"
    return Meaning(f"{who}_{_HARMS[min(harms)]}")


def _by_kind_of_crossing(tags: frozenset[str]) -> Meaning:
    kinds, rest = [each for each in CROSSING_KINDS if each in tags], tags - set(CROSSING_KINDS)
    if kinds[1:] not in ([], ["active"]) or kinds == ["passive", "active"]:
        return Meaning()
    if rest <= {"accidents", "significant", "total", "part"}:
        return Meaning(doubt=say("formats.doubt_crossings"))
    if "crossings" not in rest:
        return Meaning()
    return _part_of(_accidents(rest - {"part"}), kinds[0])


def _accidents(tags: frozenset[str]) -> Meaning:
    if len(collisions := tags & _COLLISIONS) == 1:
        return _part_of(_accidents(tags - collisions), min(collisions))
    if tags & set(CROSSING_KINDS):
        return _by_kind_of_crossing(tags)
    types = tags & _ACCIDENT_TYPES.keys()
    rest = tags - types - {"accidents", "significant", "total", "part"}
    if len(types) > 1 or rest - ({"place"} if "crossings" in types else set()):
        return Meaning()
    if "accidents" in tags and (types or "part" not in tags):
        return Meaning(_ACCIDENT_TYPES[min(types)] if types else "accidents")
    if types == {"crossings"} and tags - {"crossings", "total"}:
        return Meaning(doubt=say("formats.doubt_crossings"))
    if types == {"crossings"}:
        return Meaning("level_crossings")
    return Meaning(_ACCIDENT_TYPES[min(types)] if types - {"others", "to_persons"} else None)


@lru_cache(maxsize=4096)
def meaning_of(terms: Terms) -> Meaning:
    tags = terms.tags
    if terms.unknown:
        return Meaning()
    if tags in _FIGURE_BY_TAGS:
        found = Meaning(_FIGURE_BY_TAGS[tags])
    elif tags & {"freight", "line_km"}:
        found = Meaning(unused=True)
    elif tags & _HARMS.keys():
        found = _casualties(tags)
    elif any(tag.endswith("km") for tag in tags):
        named = tags - {"total", "part"}
        found = Meaning(_DISTANCE_BY_TAGS.get(named) or _DISTANCE_BY_TAGS.get(named - {"km"}))
    else:
        found = _accidents(tags)
    if found.figure and len(terms.scales) > 1:
        return Meaning(doubt=say("formats.doubt_units"))
    return Meaning(found.figure, min(terms.scales, default=Fraction(1))) if found.figure else found


@lru_cache(maxsize=4096)
def dimension_of(cell: Cell) -> tuple[str, Fraction] | None:
    """For a heading such as "year" or "value (1e-9)": its name and scale."""
    if not isinstance(cell, str) or len(cell) > 200:
        return None
    text, scale = _take_scale(cell)
    if value := re.fullmatch(r"(.*value)( in)?( fwsis?)?( per km)?( km)?", text):
        text = "" if value[4] and scale > 1 else value[1]
    name = _DIMENSION_OF.get(text) or _DIMENSION_OF.get(text.replace(" ", ""))
    return (name, scale) if name and (scale == 1 or name == "value") else None
