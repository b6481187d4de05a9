"""Forms, and that of each step from its declaration. A field's name is its path in the JSON."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from railcst.events import STEPS, Request, RequestWithFiles
from railcst.events.cases import Measure
from railcst.events.targets import LoadTargets
from railcst.explain.words import label
from railcst.formats.errors import BadValueError
from railcst.formats.limits import MEGABYTE, MOST_BYTES, MOST_FILES
from railcst.method.figures import CASUALTIES
from railcst.steps import Input, Shape, inputs_of
from railcst.text import joined, say
from railcst.text.translation import tr, tr_later

from .filling import TOO_MANY_FILES
from .numbers import language_of, read_count, read_rate, rewritten_count

FORMS = {path.removeprefix("/"): kind for path, kind in STEPS.items() if kind.step.title}
"""The steps that have a form, by its address under /steps."""
_MOST_MEASURES = 200
_FILE_KINDS = ("files", "tables")


class WrongFieldsError(BadValueError):
    def __init__(self, causes: Mapping[str, str]) -> None:
        self.causes = causes
        """By the field's name."""
        super().__init__(joined(causes.values(), "lines"))


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    kind: Shape | Literal["fixed", "hidden", "rate", "files", "tables"] = "text"
    """Newly chosen `files` join those that are attached. Newly chosen `tables` replace them."""
    hint: str = ""
    required: bool = False
    options: Sequence[str] = ()

    def translated(self) -> "Field":
        return replace(self, label=tr(self.label), hint=tr(self.hint))


@dataclass(frozen=True)
class Group:
    legend: str
    fields: Sequence[Field]

    def translated(self) -> "Group":
        return Group(tr(self.legend), [each.translated() for each in self.fields])


@dataclass(frozen=True)
class Form:
    title: str
    button: str
    fields: Sequence[Field | Group]
    intro: str = ""

    def translated(self) -> "Form":
        fields = [each.translated() for each in self.fields]
        return Form(tr(self.title), tr(self.button), fields, tr(self.intro))

    def rewritten(self, sent: Mapping[str, str]) -> dict[str, str]:
        """What was typed, perhaps in another language, for this language's form."""
        counts = (f.name for f in self.flat if f.kind == "number" and f.name in sent)
        return {**sent, **{each: rewritten_count(sent[each], language_of(sent)) for each in counts}}

    @property
    def flat(self) -> list[Field]:
        return [
            f for each in self.fields for f in (each.fields if isinstance(each, Group) else [each])
        ]

    @property
    def typed(self) -> list[Field]:
        return [each for each in self.flat if each.kind not in ("fixed", "hidden")]

    @property
    def labels(self) -> dict[str, str]:
        """By name. A label that several groups have comes with its legend."""
        found = {each.name: each.label for each in self.flat}
        repeated = {label for label, count in Counter(found.values()).items() if count > 1}
        for group in (each for each in self.fields if isinstance(each, Group)):
            own = (each for each in group.fields if each.label in repeated)
            found |= {each.name: f"{group.legend}, {each.label}" for each in own}
        return found

    def asking_only(self, name: str | None) -> "Form":
        """That field, and those that the step needs. The whole form if it has no such field."""
        asked = [each for each in self.typed if each.name == name]
        needed = [each for each in self.flat if each.required or each not in self.typed]
        if not asked:
            return self
        if asked[0].kind == "area":  # Its label is no title, and what it is about comes first.
            return replace(self, fields=[each for each in self.flat if each in (*asked, *needed)])
        others = (each for each in needed if each not in asked)
        return replace(self, title=asked[0].label, fields=[*asked, *others])

    def read(self, sent: Mapping[str, str]) -> dict[str, Any]:
        """Raises WrongFieldsError with every field that cannot be read."""
        step: dict[str, Any] = {}
        wrong: dict[str, str] = {}
        for field in self.flat:
            text = sent.get(field.name, "").strip()
            if field.kind in _FILE_KINDS:
                if TOO_MANY_FILES in sent:
                    limits = {"most": MOST_FILES, "megabytes": MOST_BYTES // MEGABYTE}
                    wrong[field.name] = say("form.too_many_files", **limits)
            elif text:
                *parents, last = field.name.split(".")
                place = step
                for parent in parents:
                    place = place.setdefault(parent, {})
                try:
                    place[last] = (
                        _READERS[field.kind](text, language_of(sent))
                        if field.kind in _READERS
                        else text
                    )
                except BadValueError as error:
                    wrong[field.name] = str(error)
            elif field.required and field.kind != "fixed":
                wrong[field.name] = say("form.missing")
        if wrong:
            raise WrongFieldsError(wrong)
        return step


def _read_limits(text: str, language: str) -> dict[str, str]:
    lines = [line.replace("=", " ").replace(":", " ").split() for line in text.splitlines()]
    if any(len(line) not in (0, 2) for line in lines):
        raise BadValueError(say("steps.timetable_line"))
    return {year: read_rate(value, language) for year, value in filter(None, lines)}


_READERS: dict[str, Callable[[str, str], object]] = {
    "number": read_count,
    "rate": read_rate,
    "limits": _read_limits,
}
DECIMAL_MARK = Field(
    "options.decimal", tr_later("Decimal mark"), "select", options=("point", "comma")
)
ENCODING = Field("options.encoding", tr_later("Encoding, such as cp1250"))
_DOCUMENTS = Field(
    "files",
    tr_later("Documents"),
    "files",
    tr_later("Up to 20 MB in all. A document can be erased, but not its name."),
)
_TARGETS_TABLE = (
    Field(
        "files",
        "Targets table",
        "tables",
        "Our own table, or the Official Journal's tables.",
    ),
    Field("second_set", "Instead, enter the known part of the published second set", "check"),
)


def _accident(part: str, legend: str) -> Group:
    counts = (Field(f"{part}.casualties.{c}", label(c), "number") for c in CASUALTIES)
    none = Field(f"{part}.none", tr_later("There is no accident to name"), "check")
    return Group(legend, (none, Field(f"{part}.date", tr_later("Date"), "date"), *counts))


def _measures(field: Input, values: Mapping[str, str], *, more: bool) -> Iterator[Group]:
    """As many as were shown, and three more if that was asked for."""
    count = sum(each.endswith(".owner") for each in values) + (3 if more else 0)
    parts = inputs_of(Measure)
    for number in range(min(max(count, 3), _MOST_MEASURES)):
        row = [Field(f"{field.name}.{number}.{p.name}", p.ask.label, p.shape) for p in parts]
        yield Group(f"{tr(field.ask.label)} {number + 1}", row)


def _field(field: Input, *, by_hand: bool) -> Field:
    ask = field.ask
    if ask.hidden:
        return Field(field.name, ask.label, "hidden")
    if ask.fixed and not by_hand:
        return Field(field.name, ask.label, "fixed", required=field.required)
    if field.shape == "limits":
        hint = "On each line a year and its limit in FWSI per billion km, such as: 2027 500"
        return Field(field.name, ask.label, "limits", hint, field.required)
    if ask.is_rate:
        hint = "In FWSI per billion km, such as 24.6."
        return Field(field.name, ask.label, "rate", hint, field.required)
    if field.shape == "yes_no":
        return Field(field.name, ask.label, "select", ask.hint, field.required, ("yes", "no"))
    return Field(field.name, ask.label, field.shape, ask.hint, field.required, field.choices)


def form_of(kind: type[Request], values: Mapping[str, str], *, more: bool = False) -> Form:
    """`by_hand` among the values says that no link gave the fixed fields, so they are typed."""
    fields: list[Field | Group] = [*_TARGETS_TABLE] if kind is LoadTargets else []
    groups: dict[str, list[Field]] = {}
    for each in inputs_of(kind):
        if each.shape == "accident":
            fields.append(_accident(each.name, each.ask.label))
        elif each.shape == "measures":
            fields += _measures(each, values, more=more)
        elif legend := each.ask.group:
            if legend not in groups:
                fields.append(Group(legend, groups.setdefault(legend, [])))
            groups[legend].append(_field(each, by_hand="by_hand" in values))
        else:
            fields.append(_field(each, by_hand="by_hand" in values))
    if kind is LoadTargets:
        fields.append(Group("Only if railcst asks for it", (DECIMAL_MARK, ENCODING)))
    elif issubclass(kind, RequestWithFiles):
        fields.append(_DOCUMENTS)
    return Form(kind.step.title, kind.step.button, fields, kind.step.intro).translated()


def _read_accident(part: str, given: dict[str, Any]) -> object:
    if given.pop("none", None):
        if given:
            raise WrongFieldsError({f"{part}.none": say("steps.accident_and_none")})
        return "none"
    if not given.keys() >= {"date", "casualties"}:
        raise WrongFieldsError({f"{part}.date": say("steps.accident_incomplete", part=part)})
    return given


def _read_measures(name: str, rows: dict[str, dict[str, str]]) -> list[dict[str, str]]:
    """Empty rows do not count, but one measure is needed."""
    lacking = {
        f"{name}.{number}.{part.name}": say("form.missing")
        for number, row in (rows or {"0": {}}).items()
        for part in inputs_of(Measure)
        if part.name not in row
    }
    if lacking:
        raise WrongFieldsError(lacking)
    return list(rows.values())


def read_form(kind: type[Request], values: Mapping[str, str]) -> dict[str, Any]:
    """What was entered, in the shape of the step's JSON."""
    given = form_of(kind, values).read(values)
    for each in inputs_of(kind):
        if each.shape == "accident":
            given[each.name] = _read_accident(each.name, given.get(each.name, {}))
        elif each.shape == "measures":
            given[each.name] = _read_measures(each.name, given.get(each.name, {}))
    return given
