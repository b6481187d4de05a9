"""The form of each step. A field's name is its path in the step's JSON."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from railcst.events.cases import Item
from railcst.explain.words import name
from railcst.formats.errors import BadValueError
from railcst.method import UNITS, Source, Step4Reading
from railcst.method.figures import CASUALTIES


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    kind: Literal[
        "text", "area", "number", "date", "check", "select", "fixed", "hidden", "files"
    ] = "text"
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
    finish: Callable[[dict[str, Any]], None] = lambda step: None
    """Puts what the fields gave into the step's own shape."""

    @property
    def flat(self) -> list[Field]:
        return [
            f for each in self.fields for f in (each.fields if isinstance(each, Group) else [each])
        ]

    def read(self, sent: Mapping[str, str]) -> dict[str, Any]:
        step: dict[str, Any] = {}
        for field in self.flat:
            if field.kind != "files" and (text := sent.get(field.name, "").strip()):
                *parents, last = field.name.split(".")
                place = step
                for parent in parents:
                    place = place.setdefault(parent, {})
                whole = field.kind == "number" and text.isdecimal() and len(text) < 12
                place[last] = int(text) if whole else text
        self.finish(step)
        return step


def _accident(part: str, legend: str) -> Group:
    counts = (Field(f"{part}.casualties.{c}", name(c).capitalize(), "number") for c in CASUALTIES)
    none = Field(f"{part}.none", "There is no accident to name", "check")
    return Group(legend, (none, Field(f"{part}.date", "Date", "date"), *counts))


def _accidents(step: dict[str, Any]) -> None:
    for part in ("recent", "base"):
        if step.setdefault(part, {}).pop("none", None):
            if step[part]:
                raise BadValueError("describe an accident or say that there is none, not both")
            step[part] = "none"
        elif not step[part].keys() >= {"date", "casualties"}:
            raise BadValueError(
                f"give the date and casualties of the {part} years' accident, or say there is none"
            )


def _timetable(step: dict[str, Any]) -> None:
    lines = [line.replace("=", " ").split() for line in step.get("values", "").splitlines()]
    if any(len(line) not in (0, 2) for line in lines):
        raise BadValueError("each line of the timetable takes a year and a value")
    step["values"] = dict(filter(None, lines))


def plan_form(measures: int) -> Form:
    rows = (
        Group(
            f"Measure {i + 1}",
            (
                Field(f"measures.{i}.measure", "What will be done"),
                Field(f"measures.{i}.owner", "Who is responsible"),
                Field(f"measures.{i}.due", "By when", "date"),
            ),
        )
        for i in range(measures)
    )
    return Form(
        "Send the safety enhancement plan",
        "Send the plan",
        (_CASE, Field("summary", "Summary", "area"), *rows, _DOCUMENTS),
        finish=lambda step: step.update(measures=list(step.get("measures", {}).values())),
    )


_CASE, _SET = Field("case", "Case", "fixed"), Field("name", "Set", "fixed")
_ASKED = Field("state", "State", "fixed"), Field("year", "Assessment year", "fixed")
_REASON = Field("reason", "Reason", "area", "It is kept in the log.", required=True)
_NOTE = Field("reason", "Note", "area", "It is kept in the log.")
_DOCUMENTS = Field(
    "files", "Documents", "files", "Up to 20 MB in all. A document can be erased, but not its name."
)
_TARGET = (
    _SET,
    Field("state", "State", hint="Its code or name.", required=True),
    Field("unit", "Unit", "select", required=True, options=list(UNITS)),
)
_VALUE = Field("value", "Value", hint="FWSI per km. For 2.5 per billion km, 2.5e-9.", required=True)
_DAYS = (
    Field(f"{item}_days", f"Days until the {item} is due", "number")
    for item in ("report", "plan", "opinion")
)
_APPROVALS = (
    Field(f"approve_{what}", label, "select", options=("yes", "no"))
    for what, label in (
        ("publication", "A second person approves a publication"),
        ("adoption", "A second person approves an adoption"),
        ("corrections", "The Agency approves a correction of a published year"),
    )
)

_FIGURE = (
    Field("state", "State", "fixed"),
    Field("year", "Year", "fixed"),
    Field("figure", "Figure", "fixed"),
)

FORMS = {
    "figures/question": Form(
        "Put a question on a figure",
        "Send the question",
        (*_FIGURE, Field("question", "Question", "area", required=True)),
        "The state's authority answers it by confirming or correcting the figure.",
    ),
    "figures/confirm": Form(
        "Confirm a figure",
        "Confirm the figure",
        (*_FIGURE, Field("explanation", "Why it is right", "area", required=True)),
        "Your explanation stands beside the figure, also in published reports, until that changes.",
    ),
    "targets/propose": Form(
        "Propose a set of targets",
        "Calculate the proposal",
        (
            Field("year", "Year in which the targets are set", "number", required=True),
            Field("name", "Name of the set", hint="The year, if you leave it empty."),
            _NOTE,
        ),
    ),
    "targets/discretion": Form(
        "Record a discretionary NRV",
        "Record the NRV",
        (
            *_TARGET,
            _VALUE,
            Field("consultation", "How the state was consulted", "area", required=True),
        ),
        "For a unit with more than two zero years (point 2.1.1(d)). The CSTs follow.",
    ),
    "targets/adopt": Form(
        "Adopt a set of targets",
        "Adopt the set",
        (
            _SET,
            Field("applies_from", "First assessment year", "number"),
            Field("leave_gaps_open", "Leave the remaining gaps open", "check"),
            _REASON,
        ),
    ),
    "targets/load": Form(
        "Enter a set that is already adopted",
        "Enter the set",
        (
            Field("files", "Targets table", "files"),
            Field(
                "second_set", "Instead, enter the known part of the published second set", "check"
            ),
            _NOTE,
        ),
    ),
    "targets/amend": Form(
        "Amend an adopted value",
        "Amend the value",
        (
            *_TARGET,
            _VALUE,
            Field("applies_from", "First assessment year", "number", required=True),
            _REASON,
        ),
        "To amend a CST, give EU as the state.",
    ),
    "targets/timetable": Form(
        "Record a timetable",
        "Record the timetable",
        (*_TARGET, Field("values", "Limits", "area", "One a line, such as: 2027 5e-7"), _REASON),
        "For a state whose NRV is above the CST (point 3.1.1(b)). It replaces an earlier one.",
        _timetable,
    ),
    "rules": Form(
        "Change readings, due dates or approvals",
        "Change the rules",
        (
            Field("step4", "Reading of step 4", "select", options=list(Step4Reading)),
            Field("content", "Content of the bound", hint="Such as 0.95."),
            Field("confidence", "Confidence of the bound", hint="Such as 0.95."),
            Field("prevailing_source", "Source that prevails", "select", options=list(Source)),
            *_DAYS,
            Field(
                "cases_for_non_members", "Cases for non-members", "select", options=("yes", "no")
            ),
            Field(
                "private_request_notices",
                "Keep notices of requests for accident details from consumers",
                "select",
                options=("yes", "no"),
            ),
            Group("Approval", [*_APPROVALS]),
            _REASON,
        ),
        "What you leave empty stays as it is. Drafts follow; published editions do not.",
    ),
    "accident-requests/answer": Form(
        "Name the worst accidents",
        "Send the answer",
        (
            *_ASKED,
            _accident("recent", "Worst accident of the recent years"),
            _accident("base", "Worst accident of the base years"),
            _NOTE,
        ),
        "The worst accident is the one with the highest FWSI over all persons: the killed plus a "
        "tenth of the seriously injured. Leave a count empty where it is zero.",
        _accidents,
    ),
    "accident-requests/close": Form(
        "Close an unanswered request",
        "Close the request",
        (*_ASKED, _REASON),
        "The result becomes final, and no accident is taken out.",
    ),
    "assessments/publish": Form(
        "Publish an edition",
        "Publish",
        (
            _ASKED[1],
            Field("expected_digest", "Reviewed drafts", "hidden"),
            Field(
                "provisional", "Publish results that await accident details as provisional", "check"
            ),
            Field(
                "without_returns", "Publish although no state has reported its last year", "check"
            ),
            Field(
                "historical",
                "Publish as a record of the past",
                "select",
                "It then opens no case and gives no notice. Empty: as its last edition.",
                options=("yes", "no"),
            ),
            Field("reason", "Reason", "area", "A second or later edition must state one."),
        ),
        "An edition never changes. It opens, changes and withdraws Article 5 cases.",
    ),
    "cases/report": Form(
        "Send the report on the likely causes",
        "Send the report",
        (_CASE, Field("summary", "Summary", "area", required=True), _DOCUMENTS),
    ),
    "cases/plan": plan_form(3),
    "cases/no-plan": Form(
        "State why no plan is appropriate", "Send the statement", (_CASE, _REASON)
    ),
    "cases/ask-opinion": Form(
        "Ask the Agency for a technical opinion",
        "Ask for the opinion",
        (_CASE, Field("question", "Question", "area", required=True)),
    ),
    "cases/give-opinion": Form(
        "Give the technical opinion",
        "Give the opinion",
        (_CASE, Field("opinion", "Opinion", "area", required=True), _DOCUMENTS),
    ),
    "cases/extend": Form(
        "Extend a deadline",
        "Extend the deadline",
        (
            _CASE,
            Field("item", "What is awaited", "select", required=True, options=list(Item)),
            Field("due", "New due date", "date", required=True),
            _REASON,
        ),
    ),
    "retractions": Form(
        "Take a step back",
        "Retract the step",
        (Field("request", "Receipt", "fixed"), _REASON),
        "The results become as if the step had not been taken. The log keeps both.",
    ),
    "approvals/send-back": Form(
        "Send a step back",
        "Send it back",
        (Field("request", "Receipt", "fixed"), _REASON),
        "The step then ends, and has changed nothing. Its author is told the reason.",
    ),
    "erasures": Form(
        "Erase a file",
        "Erase the file",
        (Field("request", "Receipt", "fixed"), Field("file", "File number", "fixed"), _REASON),
        "Its content is destroyed for good, in every step that sent the same bytes. Its name and "
        "the figures that were read from it stay. This cannot be taken back.",
    ),
    "cases/close": Form(
        "Close a case",
        "Close the case",
        (_CASE, Field("waive_outstanding", "Waive what is still awaited", "check"), _REASON),
    ),
}
