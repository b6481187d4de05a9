"""How a step of the procedure is declared. Its route, its form and its command come from that.

A step is a request class in `railcst.events` with a `Step`, whose fields each have an `Ask`:

    class CloseCase(CaseRequest, kind="case.closure-requested.v1"):
        '''Close a case.'''

        roles = (Role.COMMISSION,)
        step = Step("/cases/close", "cases close", "Close a case", "Close the case")

        reason: Reason
        waive_outstanding: Annotated[bool, Ask("Waive what is still awaited")] = False

The class's docstring sums the step up in the API and in `--help`. All other words that a user reads
are whole phrases in `Step` and `Ask`, so that they can be collected for translation.
"""

import datetime
from dataclasses import dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

Shape = Literal[
    "text",
    "area",
    "number",
    "date",
    "check",
    "yes_no",
    "select",
    "accident",
    "measures",
    "limits",
    "states",
]
"""How a value is entered. The form and the command each have one way for each shape."""


@dataclass(frozen=True)
class Step:
    path: str
    """Of its route under /api/v1, and of its form under /steps."""
    command: str
    """The words after `railcst`."""
    title: str = ""
    """Of its form. A step without a title has no form, or a page of its own."""
    button: str = ""
    intro: str = ""


@dataclass(frozen=True)
class Ask:
    """How a field is asked for. A field without it is for the API alone."""

    label: str
    hint: str = ""
    shape: Shape | None = None
    """Default: what the field's type suggests."""
    argument: bool = False
    """The command takes it by position, in the order of the fields."""
    fixed: bool = False
    """The link to the form gives it, and the form only shows it."""
    hidden: bool = False
    """The link to the form gives it. No user types or reads it."""
    is_rate: bool = False
    """It is in FWSI per km. The form asks for it per billion km, as every page shows it."""
    group: str = ""
    """The heading over fields that belong together."""


@dataclass(frozen=True)
class Input:
    """A field's `Ask`, with what its type says."""

    name: str
    ask: Ask
    shape: Shape
    choices: tuple[str, ...]
    required: bool


def _plain_type(annotation: Any) -> Any:
    """Without its constraints, and without None."""
    if get_origin(annotation) in (Annotated, Union, UnionType):
        return _plain_type(next(each for each in get_args(annotation) if each is not NoneType))
    return annotation


def _choices(kind: Any) -> tuple[str, ...]:
    if isinstance(kind, type) and issubclass(kind, Enum):
        return tuple(each.value for each in kind)
    return get_args(kind) if get_origin(kind) is Literal else ()


def _shape(annotation: Any) -> Shape:
    kind = _plain_type(annotation)
    if kind is bool:
        return "check" if annotation is bool else "yes_no"
    if _choices(kind):
        return "select"
    shapes: dict[type, Shape] = {str: "text", int: "number", datetime.date: "date"}
    return shapes[kind]


def inputs_of(model: type[BaseModel]) -> list[Input]:
    """In the order of the fields, but with the reason last."""
    found = []
    for name, field in model.model_fields.items():
        if asks := [each for each in field.metadata if isinstance(each, Ask)]:
            shape = asks[-1].shape or _shape(field.annotation)
            choices = _choices(_plain_type(field.annotation))
            found.append(Input(name, asks[-1], shape, choices, field.is_required()))
    return sorted(found, key=lambda each: each.name == "reason")
