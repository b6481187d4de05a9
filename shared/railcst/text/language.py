"""The languages, and the one in which the work in hand is shown.

Each file `languages/xx.po` is a language. Whatever is stored, signed or decided stays English.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gettext import NullTranslations

    from babel import Locale

ENGLISH = "en"
FOLDER = Path(__file__).with_name("languages")
_PLACEHOLDER = re.compile(r"\{[^{}]*\}|%\(\w+\)s|%%|<[^<>]*>|[{}<>]")


def markup_of(text: str) -> set[str]:
    """The placeholders and HTML tags, which a translation must keep."""
    return set(_PLACEHOLDER.findall(text))


def fault_of(english: tuple[str, ...], translated: tuple[str, ...]) -> str:
    """Why a translation cannot be used, if it cannot. Each has one text for each plural form."""
    if not all(translated):
        return "it is not translated"
    given = set().union(*map(markup_of, english))
    # A form for one thing may spell its number out.
    needed = {each for each in given if len(english) == 1 or "count" not in each}
    needed = needed.intersection(*map(markup_of, english))
    for text in translated:
        if differing := (markup_of(text) - given) | (needed - markup_of(text)):
            return f"its placeholders or tags differ: {' '.join(sorted(differing))}"
        if text.count('"') > max(each.count('"') for each in english):
            return "it has a straight quotation mark, which could break a page"
    return ""


def forms_of(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


@dataclass(frozen=True)
class Language:
    code: str
    file: Path | None = field(default=None, compare=False)

    @cached_property
    def locale(self) -> "Locale":
        from babel import Locale

        return Locale.parse(self.code)

    @property
    def name(self) -> str:
        """In the language itself."""
        name = self.locale.language_name or self.code
        return name[:1].upper() + name[1:]

    @cached_property
    def translations(self) -> "NullTranslations":
        """A message that is missing, fuzzy or faulty stays English."""
        from gettext import GNUTranslations, NullTranslations
        from io import BytesIO

        if self.file is None:
            return NullTranslations()
        from babel.messages.mofile import write_mo
        from babel.messages.pofile import read_po

        with self.file.open("rb") as stream:
            catalogue = read_po(stream, self.code)
        for each in list(catalogue):
            if each.id and fault_of(forms_of(each.id), forms_of(each.string)):
                catalogue.delete(each.id, each.context)
        write_mo(compiled := BytesIO(), catalogue)
        return GNUTranslations(BytesIO(compiled.getvalue()))


@cache
def languages() -> Mapping[str, Language]:
    """By code, English first."""
    found = {path.stem: Language(path.stem, path) for path in sorted(FOLDER.glob("*.po"))}
    return {ENGLISH: Language(ENGLISH), **found}


_current = ContextVar("language", default=ENGLISH)


def current() -> Language:
    return languages()[_current.get()]


def is_english() -> bool:
    return _current.get() == ENGLISH


def speak(code: str | None) -> None:
    """For the rest of this task. A language that has no file gives English."""
    _current.set(code if code and code in languages() else ENGLISH)


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    before = _current.get()
    speak(code)
    try:
        yield
    finally:
        _current.set(before)
