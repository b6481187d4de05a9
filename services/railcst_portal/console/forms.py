"""Forms, and that of each step from its declaration. A field's name is its path in the JSON."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from railcst.events import STEPS, Request, RequestWithFiles
from railcst.events.cases import Measure
from railcst.events.targets import LoadTargets
from railcst.explain.words import name
from railcst.formats.errors import BadValueError
from railcst.method.figures import CASUALTIES
from railcst.steps import Input, Shape, inputs_of
from railcst.text import say

FORMS = {path.removeprefix("/"): kind for path, kind in STEPS.items() if kind.step.title}
"""The steps that have a form, by its address under /steps."""
_MOST_MEASURES = 200


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    kind: Shape | Literal["fixed", "hidden", "files"] = "text"
    hint: str = ""
    required: bool = False
    options: Sequence[str] = ()


@dataclass(frozen=True)
class Group:
    legend: str
    fields: Sequence[Field]


@dataclass(frozen=True)
class Form:
    title: str
    button: str
    fields: Sequence[Field | Group]
    intro: str = ""

    @property
    def flat(self) -> list[Field]:
        return [
            f for each in self.fields for f in (each.fields if isinstance(each, Group) else [each])
        ]

    def read(self, sent: Mapping[str, str]) -> dict[str, Any]:
        step: dict[str, Any] = {}
        for field in self.flat:
            text = sent.get(field.name, "").strip()
            if text and field.kind != "files":
                *parents, last = field.name.split(".")
                place = step
                for parent in parents:
                    place = place.setdefault(parent, {})
                whole = field.kind == "number" and text.isdecimal() and len(text) < 12
                place[last] = int(text) if whole else text
        return step


_DOCUMENTS = Field(
    "files", "Documents", "files", "Up to 20 MB in all. A document can be erased, but not its name."
)
_TARGETS_TABLE = (
    Field(
        "files",
        "Targets table",
        "files",
        "Our own table, or the Official Journal's tables.",
    ),
    Field("second_set", "Instead, enter the known part of the published second set", "check"),
)


def _accident(part: str, legend: str) -> Group:
    counts = (Field(f"{part}.casualties.{c}", name(c).capitalize(), "number") for c in CASUALTIES)
    none = Field(f"{part}.none", "There is no accident to name", "check")
    return Group(legend, (none, Field(f"{part}.date", "Date", "date"), *counts))


def _measures(field: Input, values: Mapping[str, str]) -> Iterator[Group]:
    """As many as were shown, and three more if that was asked for."""
    count = sum(each.endswith(".owner") for each in values) + (3 if "more" in values else 0)
    parts = inputs_of(Measure)
    for number in range(min(max(count, 3), _MOST_MEASURES)):
        row = [Field(f"{field.name}.{number}.{p.name}", p.ask.label, p.shape) for p in parts]
        yield Group(f"{field.ask.label} {number + 1}", row)


def _field(field: Input, *, by_hand: bool) -> Field:
    ask = field.ask
    if ask.hidden:
        return Field(field.name, ask.label, "hidden")
    if ask.fixed and not by_hand:
        return Field(field.name, ask.label, "fixed")
    if field.shape == "limits":
        return Field(field.name, ask.label, "area", "One a line, such as: 2027 5e-7")
    if field.shape == "yes_no":
        return Field(field.name, ask.label, "select", ask.hint, field.required, ("yes", "no"))
    return Field(field.name, ask.label, field.shape, ask.hint, field.required, field.choices)


def form_of(kind: type[Request], values: Mapping[str, str]) -> Form:
    """`by_hand` among the values says that no link gave the fixed fields, so they are typed."""
    fields: list[Field | Group] = [*_TARGETS_TABLE] if kind is LoadTargets else []
    groups: dict[str, list[Field]] = {}
    for each in inputs_of(kind):
        if each.shape == "accident":
            fields.append(_accident(each.name, each.ask.label))
        elif each.shape == "measures":
            fields += _measures(each, values)
        elif legend := each.ask.group:
            if legend not in groups:
                fields.append(Group(legend, groups.setdefault(legend, [])))
            groups[legend].append(_field(each, by_hand="by_hand" in values))
        else:
            fields.append(_field(each, by_hand="by_hand" in values))
    if issubclass(kind, RequestWithFiles) and kind is not LoadTargets:
        fields.append(_DOCUMENTS)
    return Form(kind.step.title, kind.step.button, fields, kind.step.intro)


def _read_accident(part: str, given: dict[str, Any]) -> object:
    if given.pop("none", None):
        if given:
            raise BadValueError(say("steps.accident_and_none"))
        return "none"
    if not given.keys() >= {"date", "casualties"}:
        raise BadValueError(say("steps.accident_incomplete", part=part))
    return given


def _read_limits(text: str) -> dict[str, str]:
    lines = [line.replace("=", " ").split() for line in text.splitlines()]
    if any(len(line) not in (0, 2) for line in lines):
        raise BadValueError(say("steps.timetable_line"))
    return dict(filter(None, lines))


def read_form(kind: type[Request], values: Mapping[str, str]) -> dict[str, Any]:
    """What was entered, in the shape of the step's JSON."""
    given = form_of(kind, values).read(values)
    for each in inputs_of(kind):
        if each.shape == "accident":
            given[each.name] = _read_accident(each.name, given.get(each.name, {}))
        elif each.shape == "measures":
            given[each.name] = list(given.get(each.name, {}).values())
        elif each.shape == "limits":
            given[each.name] = _read_limits(given.get(each.name, ""))
    return given
