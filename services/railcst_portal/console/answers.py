"""What a step says, under its form's labels: for the check page, the approver and the receipt."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from railcst.events.base import KINDS
from railcst.events.cases import Measure
from railcst.explain.words import label, number
from railcst.formats.countries import state_name
from railcst.steps import Input, inputs_of
from railcst.text import local
from railcst.text.translation import tr

from ..taking.receipts import Receipt
from .wording import case_name, choice, per_billion

_SHOWN_ELSEWHERE = ("files", "options", "message")


@dataclass(frozen=True)
class Answer:
    label: str
    text: str
    field: str = ""
    """Where the form has it. Empty if the form does not let it be changed."""


def _day(text: str) -> str:
    return local.day(date.fromisoformat(text))


def shown(name: str, value: Any) -> str:
    """A value whose field says nothing more of its shape."""
    if isinstance(value, bool):
        return choice(str(value).lower())
    if isinstance(value, list):
        return ", ".join(shown(name.removesuffix("s"), each) for each in value)
    write = {"state": state_name, "case": case_name, "figure": label}.get(name, str)
    return write(str(value))


def _accident(said: Any) -> str:
    if said == "none":
        return tr("There is no accident to name")
    counts = (f"{label(name)}: {number(count)}" for name, count in said["casualties"].items())
    return "\n".join((_day(said["date"]), *counts))


def _rate(value: str) -> str:
    return tr("{rate} FWSI per billion km", rate=per_billion(value))


def _text(asked: Input, value: Any) -> str:
    if asked.ask.is_rate:
        return _rate(value)
    match asked.shape:
        case "accident":
            return _accident(value)
        case "limits":
            lines = (f"{year}: {_rate(v)}" for year, v in value.items())
            return "\n".join(lines)
        case "date":
            return _day(value)
        case "select":
            return choice(value)
    return shown(asked.name, value)


def _answers(asked: Input, value: Any) -> Iterator[Answer]:
    if asked.shape == "measures":
        parts = inputs_of(Measure)
        for place, each in enumerate(value):
            text = "\n".join(
                f"{tr(part.ask.label)}: {_text(part, each[part.name])}" for part in parts
            )
            yield Answer(
                f"{tr(asked.ask.label)} {place + 1}", text, f"{asked.name}.{place}.measure"
            )
    elif asked.shape == "accident":
        yield Answer(tr(asked.ask.label), _text(asked, value), f"{asked.name}.none")
    elif not asked.ask.hidden and (value is not False or asked.shape == "yes_no"):
        yield Answer(
            tr(asked.ask.label), _text(asked, value), "" if asked.ask.fixed else asked.name
        )


def answers_of(receipt: Receipt) -> list[Answer]:
    """As they were understood. What was left empty is left out."""
    given = {name: v for name, v in receipt.request.items() if v not in (None, "", [], {})}
    found: list[Answer] = []
    for asked in inputs_of(KINDS[receipt.type]):
        if asked.name in given:
            found += _answers(asked, given.pop(asked.name))
    for name, value in given.items():
        if value and name not in _SHOWN_ELSEWHERE:
            found.append(
                Answer(tr("Note") if name == "reason" else label(name), shown(name, value), name)
            )
    return found
