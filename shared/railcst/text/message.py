"""A message, and how a record holds one."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, ClassVar, Literal, Self

from . import catalogue

Parameters = dict[str, Any]
"""As JSON holds them. A message among them is an object with `code` and `parameters`."""

_LONGEST_QUOTE = 60


class _Bound(Parameters):
    """Parameters that came from a message in this process, rather than from storage."""


class Message(str):
    """Its value as a string is today's English."""

    code: str
    parameters: Parameters

    def __new__(cls, code: str, parameters: Mapping[str, Any]) -> Self:
        message = super().__new__(cls, catalogue.words(code, parameters))
        message.code, message.parameters = code, _Bound(parameters)
        return message

    def __str__(self) -> str:
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return Message, (self.code, dict(self.parameters))

    def changed(self, change: Callable[[str, Any], Any]) -> "Message":
        """With each plain parameter, at any depth, replaced by `change(its message's code, it)`."""

        def within(code: str, value: Any) -> Any:
            if isinstance(value, list):
                return [within(code, each) for each in value]
            if isinstance(value, dict):
                inner = {name: within(value["code"], v) for name, v in value["parameters"].items()}
                return {"code": value["code"], "parameters": inner}
            return change(code, value)

        return Message(**within(self.code, _parameter(self)))


def _parameter(value: object) -> Any:
    if value is None or type(value) in (str, int, float, bool):
        return value
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else float(f"{float(value):.12g}")
    if isinstance(value, list | tuple):
        return [_parameter(each) for each in value]
    text = str(value)
    if isinstance(text, Message):
        return {"code": text.code, "parameters": dict(text.parameters)}
    return text


def say(code: str, /, **parameters: object) -> Message:
    """A parameter is text, a number, another message, or a list of these. The rest become text."""
    return Message(code, {name: _parameter(value) for name, value in parameters.items()})


def code_of(text: object) -> str:
    """Of a message, or of an exception raised with one. Empty for plain text."""
    message = str(text)
    return message.code if isinstance(message, Message) else ""


def quote(value: object) -> Message:
    """Somebody's own text, such as a cell. The log can leave these out of a message."""
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - 3] + "..."
    shown = repr(text)
    return say("text.quote", mark=shown[0], text=shown[1:-1])


def listing(items: Iterable[object], most: int = 8) -> Message:
    every = list(items)
    if len(every) > most:
        return say("text.list_and_more", items=every[:most], more=len(every) - most)
    return say("text.list", items=every)


def joined(
    items: Iterable[object], style: Literal["clauses", "parts", "sentences", "lines"]
) -> Message:
    """Several messages as one. Empty ones are left out."""
    said = [each for each in items if each != ""]
    if len(said) == 1 and isinstance(only := str(said[0]), Message):
        return only
    return say(f"text.{style}", items=said)


class Worded:
    """For a frozen dataclass with a text field, and the fields `code` and `parameters` beside it.

    Give the text field a message, and the other two follow. Read from storage, the text is put
    into words anew, so records with the same code and parameters are equal in every release.
    """

    text_field: ClassVar[str]
    code: str
    parameters: Parameters

    def __post_init__(self) -> None:
        bind(self, self.text_field)


def bind(record: Any, text_field: str) -> None:
    text = getattr(record, text_field)
    if not isinstance(text, Message):
        if not record.code:
            return
        if isinstance(record.parameters, _Bound):  # A copy whose text was replaced by plain text.
            vars(record).update(code="", parameters={})
            return
        try:
            text = Message(record.code, record.parameters)
        except (LookupError, TypeError, ValueError):
            return  # A code of another release keeps the words that were stored with it.
    vars(record).update({text_field: text, "code": text.code, "parameters": text.parameters})
