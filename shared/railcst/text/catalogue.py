"""The words of each code. A code's first part names its file in `en/`.

An entry is a template such as "{state} has no return for {year}". One that depends on `count` is a
table with `one` and `other`. A placeholder may name a style:

    {value:number}   1,234.5
    {figure:name}    passenger train-km, for passenger_train_km
    {roles:either}   a list of names, with "or"
    {items}          a list, with commas; or one of the styles in SEPARATORS

The styles in TYPES say what a parameter is. The command and the API write it as files do, and the
console as people do. `en/console/wording.toml` has the console's own words for some codes.
"""

import tomllib
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple

Entry = str | Mapping[str, str]

Catalogue = Callable[[str], Entry]
Writers = Mapping[str, Callable[[str], str]]
"""By type."""

ENGLISH = Path(__file__).with_name("en")
SEPARATORS = {
    "": ", ",
    "and": " and ",
    "or": " or ",
    "clauses": "; ",
    "parts": ": ",
    "sentences": " ",
    "lines": "\n",
}
TYPES = ("figure", "case", "amount", "rate", "state", "date", "actor")


@cache
def _subject(name: str) -> Mapping[str, Entry]:
    path = ENGLISH / f"{name}.toml"
    return tomllib.loads(path.read_text("utf-8")) if name.isidentifier() and path.exists() else {}


def entry(code: str) -> Entry:
    """Raises KeyError for an unknown code."""
    subject, _, name = code.partition(".")
    return _subject(subject)[name]


@cache
def console_entries() -> Mapping[str, Entry]:
    subjects = tomllib.loads((ENGLISH / "console" / "wording.toml").read_text("utf-8"))
    return {f"{s}.{name}": words for s, own in subjects.items() for name, words in own.items()}


def console_entry(code: str) -> Entry:
    return console_entries().get(code) or entry(code)


def codes() -> list[str]:
    subjects = sorted(path.stem for path in ENGLISH.glob("*.toml"))
    return [f"{subject}.{name}" for subject in subjects for name in _subject(subject)]


def _written(value: Any, write: Callable[[str], str]) -> Any:
    """The value, or each item of a list or a `listing`."""
    if isinstance(value, list):
        return [_written(each, write) for each in value]
    if isinstance(value, dict):
        inner = value["parameters"]
        if "items" not in inner:
            return value
        return value | {"parameters": inner | {"items": _written(inner["items"], write)}}
    return write(str(value))


@cache
def placeholders(template: str) -> list[tuple[str, str | None, str]]:
    """Each stretch of plain text, with the name and style of the placeholder after it."""
    return [(text, name, style or "") for text, name, style, _ in Formatter().parse(template)]


def _english(template: Entry, parameters: Mapping[str, Any]) -> str:
    if isinstance(template, str):
        return template
    return template["one" if parameters["count"] == 1 else "other"]


class Voice(NamedTuple):
    """One way to put codes into words."""

    catalogue: Catalogue
    writers: Writers
    translate: Callable[[Entry, Mapping[str, Any]], str] = _english

    def words(self, code: str, parameters: Mapping[str, Any]) -> str:
        parts = []
        for text, name, style in placeholders(self.translate(self.catalogue(code), parameters)):
            parts.append(text)
            if name:
                parts.append(self._styled(parameters[name], style))
        return "".join(parts)

    def _styled(self, value: Any, style: str) -> str:
        if style == "either":
            return self._styled([self._styled(each, "name") for each in value], "or")
        if style in self.writers:
            value, style = _written(value, self.writers[style]), ""
        if isinstance(value, dict):
            return self.words(value["code"], value["parameters"])
        if isinstance(value, list) and style in SEPARATORS:
            separator = self.translate(SEPARATORS[style], {})
            return separator.join(self._styled(each, "") for each in value)
        if isinstance(value, list):
            return ", ".join(self._styled(each, style) for each in value)
        if style == "number" and not isinstance(value, str):
            return f"{value:,}" if isinstance(value, int) else f"{value:,.12g}"
        if style == "name":
            return str(value).replace("_km", "-km").replace("_", " ")
        return str(value)


def words(
    code: str,
    parameters: Mapping[str, Any],
    catalogue: Catalogue | None = None,
    writers: Writers | None = None,
) -> str:
    """In English."""
    return Voice(catalogue or entry, writers or {}).words(code, parameters)
