"""The words of each code. A code's first part names its file in `en/`.

An entry is a template such as "{state} has no return for {year}". One that depends on `count` is a
table with `one` and `other`. A placeholder may name a style:

    {value:number}   1,234.5
    {figure:name}    passenger train-km, for passenger_train_km
    {items}          a list, with commas; or one of the styles in SEPARATORS
"""

import tomllib
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

Entry = str | Mapping[str, str]

Catalogue = Callable[[str], Entry]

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


@cache
def _subject(name: str) -> Mapping[str, Entry]:
    path = ENGLISH / f"{name}.toml"
    return tomllib.loads(path.read_text("utf-8")) if name.isidentifier() and path.exists() else {}


def entry(code: str) -> Entry:
    """Raises KeyError for an unknown code."""
    subject, _, name = code.partition(".")
    return _subject(subject)[name]


def codes() -> list[str]:
    subjects = sorted(path.stem for path in ENGLISH.glob("*.toml"))
    return [f"{subject}.{name}" for subject in subjects for name in _subject(subject)]


def _styled(value: Any, style: str, catalogue: Catalogue) -> str:
    if isinstance(value, dict):
        return words(value["code"], value["parameters"], catalogue)
    if isinstance(value, list) and style in SEPARATORS:
        return SEPARATORS[style].join(_styled(each, "", catalogue) for each in value)
    if isinstance(value, list):
        return ", ".join(_styled(each, style, catalogue) for each in value)
    if style == "number" and not isinstance(value, str):
        return f"{value:,}" if isinstance(value, int) else f"{value:,.12g}"
    if style == "name":
        return str(value).replace("_km", "-km").replace("_", " ")
    return str(value)


@cache
def placeholders(template: str) -> list[tuple[str, str | None, str]]:
    """Each stretch of plain text, with the name and style of the placeholder after it."""
    return [(text, name, style or "") for text, name, style, _ in Formatter().parse(template)]


def words(code: str, parameters: Mapping[str, Any], catalogue: Catalogue | None = None) -> str:
    catalogue = catalogue or entry
    template = catalogue(code)
    if not isinstance(template, str):
        template = template["one" if parameters["count"] == 1 else "other"]
    parts = []
    for text, name, style in placeholders(template):
        parts.append(text)
        if name:
            parts.append(_styled(parameters[name], style, catalogue))
    return "".join(parts)
