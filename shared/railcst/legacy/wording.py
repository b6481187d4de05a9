"""The words that earlier releases stored in place of codes. Never change an entry."""

import json
import re
from functools import cache
from typing import Any

from railcst.text import catalogue

_READ_BACK = {
    "doubt.implausible": (
        "{figure:name} is {value:number}, which fits no railway; is its unit right?"
    ),
    "doubt.power_of_ten": (
        "{figure:name} is {value:number}, about 10^{power} times the usual {usual:number}"
    ),
    "doubt.few_train_km": (
        "{figure:name} is {value:number}, far too few for its accidents; is its unit right?"
    ),
    "doubt.jump": "{figure:name} is {value:number}, after {earlier:number} in {year}",
    "doubt.zero": "{figure:name} is 0, but at least {least:number} in the years around it",
    "doubt.part": "{part:name} is {part_value:number}, but {figure:name} only {value:number}",
    "doubt.sum": "{figure:name} is {value:number}, but its categories add up to {sum:number}",
    "result.no_nrv": "no NRV",
    "result.no_targets": "no set of targets in force",
    "result.missing": "missing {missing}",
    "result.at_least_possible": "at least a possible deterioration; missing {missing}",
    "result.may_become_probable": "may yet become probable; missing {missing}",
    "accidents.asked": "step 2 failed",
    "accidents.asked_again": "the accident on record has more casualties than its year's return",
    "accidents.known": "both accidents are known",
    "accidents.not_needed": "the details are no longer needed",
    "accidents.reopened": "its closure was retracted",
}
"""These get their codes when an old event is decoded."""

_RELEASED = _READ_BACK | {
    "method.rule": "{point}",
    "method.rule_extended": (
        "{point}, extended: the Decision does not name {year}, so the rule of {followed} is "
        "followed"
    ),
    "case.edition_retracted": "Edition {edition} is retracted: {reason}",
    "case.dates_hold": "(the due dates set before still hold)",
    "case.dates_anew": "(its due dates run anew from this edition)",
    "case.overdue": "the {item} was due on {due}",
    "text.sentences": "{items:sentences}",
    "text.parts": "{items:parts}",
    "text.lines": "{items:lines}",
}
"""The others may stand beside a person's own words, so they are only ever compared."""

_TEXT_FIELDS = ("detail", "note", "rule", "reason", "cause")
_HOLDS_WORDS = re.compile(rb'"(detail|note)":"[^"]|"subject":"accident-request/')
_HAS_USERS_KEYS = re.compile(rb'"type":"railcst\.[a-z.-]+requested\.')
_OUTAGE = re.compile(r"event \d+ is parked at \w+, so results would be|reading was given up")


@cache
def _pattern(template: str) -> re.Pattern[str]:
    pieces = []
    for text, name, _ in catalogue.placeholders(template):
        pieces.append(re.escape(text))
        if name:
            pieces.append(f"(?P<{name}>.*)")
    return re.compile("".join(pieces))


def _value(name: str, style: str, text: str) -> object:
    if name == "missing":
        return text.split(", ") if text else []
    if style == "name":
        return text.replace("-km", "_km").replace(" ", "_")
    digits = text.replace(",", "")
    return int(digits) if digits.lstrip("-").isdigit() else float(digits)


def _coded(text: str) -> dict[str, object]:
    for code, template in _READ_BACK.items():
        if found := _pattern(template).fullmatch(text):
            named = [(name, style) for _, name, style in catalogue.placeholders(template) if name]
            return {"code": code, "parameters": {n: _value(n, s, found[n]) for n, s in named}}
    return {}


def _with_code(record: dict[str, Any]) -> dict[str, Any]:
    if {"detail", "figures"} <= record.keys():  # A doubt.
        return record | _coded(record["detail"])
    if {"note", "outcome"} <= record.keys():  # A verdict.
        return record | _coded(record["note"])
    # A closed request for accident details holds the Agency's own reason.
    if {"reason", "recent_years"} <= record.keys() and record["status"] != "closed":
        return record | _coded(record["reason"])
    return record


def is_old(body: bytes) -> bool:
    """Whether an event was written before messages had codes, and files were read once."""
    return b'"formatversion":' not in body


def with_codes(body: bytes) -> bytes | str:
    """An event of any release, as today's classes read it."""
    if not is_old(body) or not _HOLDS_WORDS.search(body) or _HAS_USERS_KEYS.search(body):
        return body
    try:
        return json.dumps(json.loads(body, object_hook=_with_code))
    except (ValueError, TypeError, KeyError, RecursionError):
        return body  # Decoding says what is wrong with it.


def as_released(value: Any) -> Any:
    """Decoded JSON without today's wording: in the released words, or else by code alone."""
    if isinstance(value, list):
        return [as_released(each) for each in value]
    if not isinstance(value, dict):
        return value
    if not {"code", "parameters"} <= value.keys():
        return {name: as_released(each) for name, each in value.items()}
    rest = {n: as_released(each) for n, each in value.items() if n not in ("code", "parameters")}
    if value["code"]:
        text_field = next(name for name in _TEXT_FIELDS if name in value)
        try:
            words = catalogue.words(value["code"], value["parameters"], _RELEASED.__getitem__)
            rest[text_field] = words
        except KeyError:
            rest[text_field] = {"code": value["code"], "parameters": value["parameters"]}
    return rest


def tells_of_an_outage(text: str) -> bool:
    """Whether a refusal without a code was for the state of the services."""
    return _OUTAGE.match(text) is not None
