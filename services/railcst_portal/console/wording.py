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
from railcst.text import Message, catalogue, joined, say
from railcst.text.language import is_english
from railcst.text.translation import spoken

_CHOICES = {
    "csi": "Common Safety Indicators",
    "annex_h": "Annex H",
    "traffic": "Traffic statistics",
    "dmy": "Day, month, year",
    "mdy": "Month, day, year",
    "true": "Yes",
    "false": "No",
}
_RULES = {each.name: each.ask.label for each in inputs_of(SetRules)}
TYPED_RETURN = "typed return {} {}.csv"
"""The file that the entry form makes, by state and year. Its sender never saw its cells."""
_TYPED_RETURN = re.compile(TYPED_RETURN.replace(".", r"\.").format("[A-Z]{2}", "[0-9]{4}"))
_STATE_OF_A_VALUE = re.compile(r"[A-Z]{2}(?= unit [0-9.]+ (from|in) [0-9]{4}$)")


def is_typed(file: str) -> bool:
    return _TYPED_RETURN.fullmatch(file) is not None


def file_name(file: str) -> str:
    return say("form.typed") if is_typed(file) else file


def place(note: Remark) -> str:
    """A note on accident details gives its place by the name of the step's field."""
    if not note.file:
        places = {"recent": say("form.recent_years"), "base": say("form.base_years")}
        return places.get(note.where, note.where)
    return "" if is_typed(note.file) else note.where


def remark(note: Remark) -> str:
    return joined(("" if is_typed(note.file) else note.file, place(note), note.cause), "parts")


def choice(code: str) -> str:
    return _CHOICES.get(code) or label(code)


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
        day = date.fromisoformat(text)
    except ValueError:
        return text
    return f"{day.day} {day:%B %Y}"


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


def _value(effect: Mapping[str, Any]) -> dict[str, Any]:
    if effect["name"].isidentifier():  # A rule.
        named = _RULES.get(effect["name"]) or name(effect["name"])
        return _with_sides(effect, str if effect["name"] == "issuer" else choice) | {"name": named}
    # Of a set: the year from which it applies, or a rate.
    if all(len(effect[side] or "0000") == 4 for side in ("before", "after")):
        return dict(effect)
    with_state = _STATE_OF_A_VALUE.sub(lambda code: state_name(code[0]), effect["name"])
    named = f"{with_state}, in FWSI per billion km"
    return _with_sides(effect, per_billion) | {"name": named}


def _case(effect: Mapping[str, Any]) -> dict[str, Any]:
    awaited = {item: _date(due) for item, due in effect["awaited"].items()}
    return {**effect, "id": case_name(effect["id"]), "awaited": awaited}


def effects_for_people(effects: BaseModel, most: int) -> list[str]:
    found = effects.model_dump(mode="json")
    found["figures"] = [_with_sides(each, _amount) for each in found["figures"]]
    found["values"] = [_value(each) for each in found["values"]]
    found["cases"] = [_case(each) for each in found["cases"]]
    # A message may quote a user's text, which stays as it is.
    return [
        for_people(line) if isinstance(line, Message) else line.replace(" -> ", " → ")
        for line in effects_in_words(found, most)
    ]
