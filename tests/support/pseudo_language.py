"""A made-up language in Cyrillic letters, so that any Latin word on a page is untranslated."""

import re
from contextlib import contextmanager
from functools import cache

from babel.messages import Catalog
from babel.messages.pofile import write_po

from railcst.text import language
from translating.messages import template

PSEUDO = "bg"
"""Its dates and states' names are in Cyrillic too."""
_LATIN, _CYRILLIC = "abcdefghijklmnopqrstuvwxyz", "абцдефгхийклмнопярстувшжыз"
_LETTERS = str.maketrans(_LATIN + _LATIN.upper(), _CYRILLIC + _CYRILLIC.upper())
_KEPT = re.compile(r"(\{[^{}]*\}|%\(\w+\)s|<[^<>]*>|&\w+;)")
_NAMES = {"railcst", "csv", "pdf", "html", "xlsx", "docx", "svg", "png", "word", "json", "utc"}


def _pseudo(text):
    parts = _KEPT.split(text)
    return "".join(e if n % 2 else e.translate(_LETTERS) for n, e in enumerate(parts))


@cache
def _catalogue():
    found = Catalog(PSEUDO, fuzzy=False)
    for each in template():
        if each.id:
            words = tuple(map(_pseudo, each.id)) if each.pluralizable else _pseudo(each.id)
            found.add(each.id, words, context=each.context)
    return found


@contextmanager
def pseudo_language(folder):
    """Adds it beside the real ones, in this process."""
    file, real = folder / f"{PSEUDO}.po", language.languages()
    with file.open("wb") as stream:
        write_po(stream, _catalogue())
    real[PSEUDO] = language.Language(PSEUDO, file)
    try:
        yield PSEUDO
    finally:
        del real[PSEUDO]


def untranslated(text, own=()):
    """Latin words, but for names, codes and `own`: what users typed in the test."""
    own = (*own, *(each.name for each in language.languages().values()))
    for each in sorted(own, key=len, reverse=True):
        text = re.sub(re.escape(each), " ", text, flags=re.IGNORECASE)
    text = re.sub(r"\S*(://|@)\S*|[0-9a-f-]{16,}|\b[A-Z]{1,2}[0-9]*\b", " ", text)
    return sorted({e for e in re.findall(r"[A-Za-z]{2,}", text) if e.lower() not in _NAMES})
