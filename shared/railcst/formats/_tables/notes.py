"""Telling what a note is: a footnote, a legend for a mark, or a line that bears on no figure."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from .._marks import MARK, NOTE, unmarked
from .._sheet import words

_ONE_MARK = re.compile(r"\*+|[†‡§]|\d\d?|[a-z]")
_FOOTNOTE = re.compile(
    rf"({MARK}|{NOTE}|[(\[]?(?:\d\d?|[a-z]|\*+)[)\]]|\d\d?\.?(?= ))\s*(\D.*|\d.* .*)"
)
_LEGEND = re.compile(
    r"""(?:^|[;,:]\s|\s\s)\s*["'“‘(]?(-+|\.+|[x/:])["'”’)]?"""
    r"(\s*[=:]\s*|\s+(?:means|signifie|bedeutet)\s+|\s+)([^;,=]+)",
    re.IGNORECASE,
)
_DASHES = str.maketrans({"–": "-", "—": "-", "−": "-", "…": "..."})
_NIL = re.compile(
    r"((real|true|absolute|exactly|magnitude|value|genau) )?(0|nil|zero|none|null|nul|nulla|cero"
    r"|noll|nolla|nula|nihil|neant|aucun|keine|nichts( vorhanden)?|no (cases?|occurrences?|events?"
    r"|accidents?|casualties)|zjawisko nie wystapilo)( or (nil|zero|none)| genau null)?"
)
_MISSING = re.compile(
    r"\b(not (yet )?(available|applicable|reported|collected|known)|no data|missing|unknown"
    r"|unavailable|confidential|non disponibles?|nicht verfugbar|keine angaben?|unbekannt)\b"
)
_PLAIN = re.compile(
    r"((data )?sources?|quellen?|fonte|fuente|bron|zrodlo|zdroj|kalla|contact|kontakt|author"
    r"|ansprechpartner\w*|(prepared|compiled|reported|submitted|filled in|checked) by|e ?mail"
    r"|tel|(tele)?phone|last updated?|updated|extracted|signature|copyright)\b"
)


def is_plain(text: str) -> bool:
    """A source line, a contact, or the heading of a column of these."""
    plain = words(text[:300])
    return plain in ("", "notes", "note", "file", "cell") or bool(_PLAIN.match(plain))


def _marks(text: str) -> list[str]:
    text = re.sub("(?i)note", "", text)
    return _ONE_MARK.findall(unicodedata.normalize("NFKC", text).replace("∗", "*"))


@lru_cache(maxsize=4096)
def marks_on(text: str) -> tuple[str, ...]:
    """The footnote marks that a cell carries."""
    around = text.replace(str(unmarked(text)), " ", 1)
    inside = re.findall(rf"{MARK}|{NOTE}|\(\d\d?\)|(?<=^\d{{4}})\d\)", text)
    return tuple(dict.fromkeys(_marks(" ".join((around, *inside)))))


def footnote_mark(text: str) -> str | None:
    """The mark that a footnote begins with."""
    found = _FOOTNOTE.match(text)
    return next(iter(_marks(found[1])), None) if found else None


def without_mark(text: str) -> str:
    found = _FOOTNOTE.fullmatch(text)
    return found[2] if found else text


def legend_key(mark: str) -> str:
    return str(unmarked(mark)).translate(_DASHES).casefold()


def legends_in(text: str) -> Iterator[tuple[str, str]]:
    """Each mark that the text explains, with "nil", "missing" or "unknown"."""
    for mark, joint, said in _LEGEND.findall(text.translate(_DASHES)):
        if _NIL.fullmatch(words(said)):
            yield legend_key(mark), "nil"
        elif _MISSING.search(words(said)):
            yield legend_key(mark), "missing"
        elif joint.strip():  # Without "=", a dash may only begin an item of a list.
            yield legend_key(mark), "unknown"
