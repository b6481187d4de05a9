"""Words that change what a number means, in any language of the Union. The lists are in _words."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache
from importlib.resources import files
from itertools import pairwise

from ._sheet import words

_LONGEST = 5000
_FACTORS = {"billion": 10**9, "million": 10**6, "thousand": 10**3}
# The zeros of a number such as 120 000 are no scale.
_IN_DIGITS = {
    "billion": "1 ?000 ?000 ?000",
    "million": "1 ?000 ?000",
    "thousand": r"1 ?000s?|(?<!\d )(?<!\d\d\d )000s?",
}
_SOURCE = re.compile(r"(?i)\W*(sources?|quellen?|fonte|fuente|bron|źródło|zdroj|källa|kilde)\b")
_NUMBERED_PART = re.compile(
    r"\b(?:(?:\d{4})?(?:q[1-4]|h[12])(?:\d{4})?|[1-4]q(?:\d\d)*|[12]h\d\d+|\d{4} ?m[01]\d"
    r"|[ts][1-4] \d{4}|\d{4} ?[ts][1-4]|[12] hj|(?:i|ii|iii|iv) kw)\b"
)
_TWO_YEARS = re.compile(
    r"(?<![\d/.-])((?:19|20)\d\d)(?: ?/ ?(?:19|20)?|[-–_])(\d\d)(?!\d|[/-]\w)|\b(?i:fy)\d+"
)


class Kind(StrEnum):
    SCALE = "scale"
    SUICIDES = "suicides"
    PART_OF_YEAR = "part_of_year"
    FISCAL_YEAR = "fiscal_year"
    FORECAST = "forecast"


@dataclass(frozen=True)
class Caveat:
    kind: Kind
    words: str
    """Those that were found, in lower case and without accents."""
    factor: int | None = None
    """Of a scale, unless its size depends on the language."""

    @property
    def code(self) -> str:
        """Of the message that says it, which takes a `subject`."""
        return f"formats.says_{self.kind}"


@cache
def _languages() -> list[dict[str, list[str]]]:
    lists = (each for each in (files(__package__) / "_words").iterdir() if ".toml" in each.name)
    return [tomllib.loads(each.read_text("utf-8")) for each in sorted(lists, key=str)]


def _any_of(phrases: Iterable[str]) -> str:
    def pattern(word: str) -> str:
        if word == "%":
            return "(?:[1-9]|1[01])"
        return words(word) + (r"\w*" if word.endswith("*") else "")

    patterns = {" ".join(map(pattern, phrase.split())) for phrase in phrases}
    return "|".join(sorted(patterns, key=lambda each: (-len(each), each)))


def _listed(name: str) -> str:
    return _any_of(phrase for language in _languages() for phrase in language.get(name, ()))


@cache
def _finder(*names: str) -> re.Pattern[str]:
    """A match's `lastgroup` is the name of its list."""
    groups = "|".join(f"(?P<{name}>{_listed(name)})" for name in names)
    return re.compile(rf"\b(?:{groups})\b")


@cache
def _scales() -> re.Pattern[str]:
    groups = "|".join(f"(?P<{name}>{_listed(name)}|{_IN_DIGITS[name]})" for name in _FACTORS)
    return re.compile(rf"\bx?(?:{groups})\b")


@cache
def _months() -> re.Pattern[str]:
    def spellings(month: int) -> str:
        return _any_of(name for each in _languages() for name in each["months"][month].split())

    groups = "|".join(f"(?P<m{month + 1}>{spellings(month)})" for month in range(12))
    return re.compile(rf"\b(?:{groups})\b")


def without_scales(plain: str) -> tuple[str, set[int]]:
    """Of text as `words` gives it: the rest, and each scale whose size is certain."""
    factors = {_FACTORS[found.lastgroup or ""] for found in _scales().finditer(plain)}
    return (_scales().sub(" ", plain) if factors else plain), factors


def _scale(text: str, plain: str) -> Iterator[Caveat]:
    if found := _finder("long_billion").search(plain):
        yield Caveat(Kind.SCALE, found[0], 10**12)
    elif found := _scales().search(plain):
        yield Caveat(Kind.SCALE, found[0], _FACTORS[found.lastgroup or ""])
    elif found := re.search(r"(?:\b|x)10(?: ?\^ ?([369])|([³⁶⁹]))|\b1[eE]\+?0?([369])\b", text):
        exponent = unicodedata.normalize("NFKC", found[1] or found[2] or found[3])
        yield Caveat(Kind.SCALE, found[0], 10 ** int(exponent))
    elif found := _finder("unclear_scale").search(plain) or re.search(r"\((?:k|m|M|miles)\)", text):
        yield Caveat(Kind.SCALE, found[0])


def _leaves_out(before: str, after: str) -> bool:
    """Whether the words around "suicides" say that they are not counted."""
    markers = _finder("without", "not", "including")
    left = [found.lastgroup for found in markers.finditer(" ".join(before.split()[-7:]))]
    right = [found.lastgroup for found in markers.finditer(" ".join(after.split()[:9]))]
    if left and left != ["not"]:
        nearest = left[-2:]
    elif left:
        return "without" not in right
    else:
        nearest = right[:2]
    if "not" in nearest:
        return "including" in nearest
    return bool(nearest) and nearest[-1 if left else 0] == "without"


def _suicides(text: str) -> Iterator[Caveat]:
    for clause in re.split(r"[;,()]|(?<=\w{6})\.\s", text):
        # "No. of" denies nothing, and the Lithuanian for "without" is an English verb.
        plain = re.sub(r"\bbe(?= savizud)", "without", words(clause).replace("no of ", ""))
        for found in _finder("suicides").finditer(plain):
            is_estonian_without = found[0].endswith("deta")
            if not is_estonian_without and not _leaves_out(
                plain[: found.start()], plain[found.end() :]
            ):
                yield Caveat(Kind.SUICIDES, found[0])
                return


def speaks_of_casualties(text: str) -> bool:
    """Or of accidents."""
    return bool(text and _finder("casualties").search(words(text[:_LONGEST])))


def speaks_of_subset(text: str) -> bool:
    """Such as "main lines only" or "without sidings". Leaving out suicides makes no subset."""
    for clause in re.split(r"[;,()]|(?<=\w{6})\.\s", text[:_LONGEST]):
        plain = re.sub(r"\b(use|information) only\b|\bnur (fur|zur|zum)\b", "", words(clause))
        if plain and ("region" in plain or _finder("subset").search(plain)):
            return True
        if plain and _finder("without").search(plain) and not _finder("suicides").search(plain):
            return True
    return False


def _month(found: re.Match[str]) -> int:
    return int((found.lastgroup or "")[1:])


def _by_months(plain: str) -> Iterator[Caveat]:
    """A span of months, the month in which a period ends, or a month alone. Not just any date."""
    months = list(_months().finditer(plain))
    for first, last in pairwise(months):
        between = re.sub(r"\d+\w*", "", plain[first.end() : last.start()]).split()
        if len(between) < 2 or _finder("up_to").fullmatch(" ".join(between)):
            span, said = (_month(first), _month(last)), plain[first.start() : last.end()]
            if span != (1, 12):
                is_a_year = span[0] == span[1] + 1
                yield Caveat(Kind.FISCAL_YEAR if is_a_year else Kind.PART_OF_YEAR, said)
            return
    for found in months:
        before = re.sub(r"\b(?:\d\w*|the|in|on|de|end|ende|zum)\b", "", plain[: found.start()])
        ends = [each.end() for each in _finder("up_to").finditer(before)]
        is_verb = found[0] == "may" and not re.search(r"\d", plain)
        is_end = len(before.rstrip()) in ends and _month(found) != 12 and not is_verb
        is_alone = re.sub(r"\b\d{4}\b", "", plain).strip() == found[0] and len(found[0]) > 3
        if is_end or is_alone:
            yield Caveat(Kind.PART_OF_YEAR, found[0])


def _period(text: str, plain: str) -> Iterator[Caveat]:
    months = [_month(found) for found in _months().finditer(plain)]
    found = _finder("fiscal_year").search(plain)
    if found and months not in ([12], [1, 12]):
        yield Caveat(Kind.FISCAL_YEAR, found[0])
    for years in _TWO_YEARS.finditer(text):
        if not years[1] or (int(years[1]) + 1) % 100 == int(years[2]):
            yield Caveat(Kind.FISCAL_YEAR, years[0])
    unidiomatic = plain.replace("up to date", "")
    if found := _finder("part_of_year").search(unidiomatic) or _NUMBERED_PART.search(plain):
        yield Caveat(Kind.PART_OF_YEAR, found[0])
    if months:
        yield from _by_months(plain)
    # A "safety plan" is no forecast.
    found = re.search(r"^(?:plan|budget|soll)$|\bplan \d{4}\b|\b\d{4} plan$", plain)
    if found := found or _finder("forecast").search(plain) or re.search(r"(?i)\(pl[aá]n\)", text):
        yield Caveat(Kind.FORECAST, found[0])


@lru_cache(maxsize=4096)
def caveats_in(text: str) -> tuple[Caveat, ...]:
    """All that the text says. A scale comes last, because it may be meant for some figures only."""
    if not text:  # Such as a CSV file's sheet name. This spares compiling the word lists.
        return ()
    text = text[:_LONGEST]
    # The name of a source, such as "Quarterly Bulletin", says nothing of the period.
    said = "".join(re.split(r"[;(]|\.\s", text, maxsplit=1)[1:]) if _SOURCE.match(text) else text
    return (*_period(said, words(said)), *_suicides(text), *_scale(text, words(text)))


def beside_scale(text: str) -> Caveat | None:
    """The first caveat that no unit can settle."""
    return next((each for each in caveats_in(text) if each.kind is not Kind.SCALE), None)


def caveat_in(text: str) -> Caveat | None:
    return next(iter(caveats_in(text)), None)
