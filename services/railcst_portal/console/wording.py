"""Messages, effects and choices in people's words: no column's name, and no command's option."""

import re
from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from typing import Any

from pydantic import BaseModel

from railcst.events.targets import SetRules
from railcst.explain.effects import effects_in_words
from railcst.explain.words import label, name, number, rate
from railcst.formats import Remark
from railcst.formats.countries import state_name
from railcst.steps import inputs_of
from railcst.text import Message, catalogue, joined, local, say
from railcst.text.language import is_english
from railcst.text.translation import spoken, tr, tr_later, who

_CHOICES = {
    "csi": tr_later("Common Safety Indicators"),
    "annex_h": tr_later("Annex H"),
    "traffic": tr_later("Traffic statistics"),
    "dmy": tr_later("Day, month, year"),
    "mdy": tr_later("Month, day, year"),
    "true": tr_later("Yes"),
    "false": tr_later("No"),
}
# Code words that the forms and receipts show, and that no declaration lists.
local.terms("point", "comma", "thousand", "million", "billion")
local.terms("pending", "accepted", "refused", "retracted", "waiting", "approved", "overtaken")
local.terms("sent_back", "withdrawn", "recent", "base")
local.terms("collisions", "derailments", "fires", "other_accidents")
local.terms(  # Each step, as `step_name` calls it.
    "accident request answer", "accident request closure", "accidents review",
    "assessment publication", "assessment retraction", "assessment send back", "case closure",
    "case extension", "case no plan", "case opinion", "case plan", "case question",
    "case report", "case retraction", "commentary change", "draft comment",
    "draft consultation", "figure confirmation", "figure question", "file erasure",
    "key passing", "key registration", "key revocation", "return reminder", "rules change",
    "rules upgrade", "submission", "submission retraction", "submission send back",
    "submission signed", "targets adoption", "targets amendment", "targets discretion",
    "targets entry", "targets proposal", "targets retraction", "targets send back",
    "targets timetable",
)  # fmt: skip
_RULES = {each.name: each.ask.label for each in inputs_of(SetRules)}
TYPED_RETURN = "typed return {} {}.csv"
"""The file that the entry form makes, by state and year. Its sender never saw its cells."""
_TYPED_RETURN = re.compile(TYPED_RETURN.replace(".", r"\.").format("[A-Z]{2}", "[0-9]{4}"))
# The log and the API have places and the names of values as English text.
_SHEET = r"sheet (?P<sheet>'.*?'|\".*?\")"
_ROW, _COLUMN = r"row (?P<row>[0-9]+)", r"column (?P<column>[A-Z]+)"
_PLACES = {
    f"{_SHEET}, {_ROW}, {_COLUMN}": tr_later("sheet {sheet}, row {row}, column {column}"),
    f"{_SHEET}, {_ROW}": tr_later("sheet {sheet}, row {row}"),
    f"{_SHEET}, a text box": tr_later("sheet {sheet}, a text box"),
    _SHEET: tr_later("sheet {sheet}"),
    f"{_ROW}, {_COLUMN}": tr_later("row {row}, column {column}"),
    _ROW: tr_later("row {row}"),
}
_TARGET = r"(?P<state>[A-Z]{2}) unit (?P<unit>[0-9.]+) (?:from|in) (?P<year>[0-9]{4})"
_VALUES = {
    r"set (?P<set>.*), adopted from": tr_later("set {set}, adopted from"),
    f"set (?P<set>.*), timetable of {_TARGET}": tr_later(
        "set {set}, timetable of {state} unit {unit} in {year}, in FWSI per billion km"
    ),
    f"set (?P<set>.*), {_TARGET}": tr_later(
        "set {set}, {state} unit {unit} from {year}, in FWSI per billion km"
    ),
}


def is_typed(file: str) -> bool:
    return _TYPED_RETURN.fullmatch(file) is not None


def file_name(file: str) -> str:
    return say("form.typed") if is_typed(file) else file


def _cell_in_words(where: str) -> str:
    """A heading may follow, and stays as it is."""
    for pattern, words in _PLACES.items():
        if found := re.match(pattern, where):
            return tr(words, **found.groupdict()) + where[found.end() :]
    return where


def place(note: Remark) -> str:
    """A note on accident details gives its place by the name of the step's field."""
    if not note.file:
        places = {"recent": say("form.recent_years"), "base": say("form.base_years")}
        return places.get(note.where, note.where)
    return "" if is_typed(note.file) else _cell_in_words(note.where)


def remark(note: Remark) -> str:
    return joined(("" if is_typed(note.file) else note.file, place(note), note.cause), "parts")


def choice(code: str) -> str:
    return tr(_CHOICES.get(code, "")) or label(code)


def case_name(case: str) -> str:
    parts = re.fullmatch(r"(\w\w)-(\d{4})-(\w+)", case)
    return f"{state_name(parts[1])}, {name(parts[3])}, {parts[2]}" if parts else case


def _figure(code: str) -> str:
    """A part of a figure has its kind after a #."""
    return _CHOICES.get(code) or name(code).replace("#", ", ")


def _amount(text: str) -> str:
    return number(Fraction(text), 12) if re.fullmatch(r"[0-9]+([./][0-9]+)?", text) else text


def per_billion(text: str) -> str:
    return rate(Fraction(text), 12)


def _date(text: str) -> str:
    try:
        return local.day(date.fromisoformat(text))
    except ValueError:
        return text


_WRITERS = {
    "figure": _figure,
    "case": case_name,
    "amount": _amount,
    "rate": per_billion,
    "state": state_name,
    "date": _date,
}


def for_people(text: str) -> str:
    """A cell or a name that a message quotes stays as it is."""
    if not is_english():
        return spoken(text)
    if isinstance(text, Message):
        return catalogue.words(text.code, text.parameters, catalogue.console_entry, _WRITERS)
    return text


def sentence(text: str) -> str:
    text = for_people(text)
    return text[:1].upper() + text[1:]


def _with_sides(effect: Mapping[str, Any], write: Any) -> dict[str, Any]:
    sides = {side: write(effect[side]) for side in ("before", "after") if effect[side] is not None}
    return {**effect, **sides}


def _value_name(english: str) -> str:
    for pattern, words in _VALUES.items():
        if found := re.fullmatch(pattern, english):
            parts = found.groupdict()
            return tr(words, **{k: state_name(v) if k == "state" else v for k, v in parts.items()})
    return english


def _value(effect: Mapping[str, Any]) -> dict[str, Any]:
    if effect["name"].isidentifier():  # A rule.
        named = tr(_RULES.get(effect["name"], "")) or name(effect["name"])
        return _with_sides(effect, str if effect["name"] == "issuer" else choice) | {"name": named}
    # Of a set: the year from which it applies, or a rate.
    write = str if effect["name"].endswith(", adopted from") else per_billion
    return _with_sides(effect, write) | {"name": _value_name(effect["name"])}


def effects_for_people(effects: BaseModel, most: int) -> list[str]:
    found = effects.model_dump(mode="json")
    found["figures"] = [_with_sides(each, _amount) for each in found["figures"]]
    for each in found["figures"]:
        each["sent_by"] = who(each["sent_by"])
    found["values"] = [_value(each) for each in found["values"]]
    return [for_people(line) for line in effects_in_words(found, most)]
