"""The texts that are declared as data: steps, figures, and the names of things."""

from collections.abc import Iterator
from dataclasses import dataclass

from railcst.consultations import ConsultationStatus
from railcst.events import STEPS, Role
from railcst.events.assessments import AccidentRequestStatus
from railcst.events.cases import CaseStatus, Item, Measure
from railcst.events.consultations import ConsultationChange
from railcst.formats import Network
from railcst.formats.definitions import DEFINITIONS
from railcst.method import UNITS, Action, Category, Outcome, Source, Step4Reading, StepResult
from railcst.method.figures import HARMS, Kind
from railcst.rounds import ReturnStatus
from railcst.steps import inputs_of
from railcst.text import local

_NAMED = (
    *(Category, Outcome, StepResult, Action, Source, Step4Reading, Network, Role, Item),
    *(CaseStatus, AccidentRequestStatus, ConsultationStatus, ConsultationChange, ReturnStatus),
    *(DEFINITIONS, HARMS, [unit.per for unit in UNITS.values()]),
)


@dataclass(frozen=True)
class Found:
    text: str | tuple[str, str]
    place: str
    context: str | None = None


def of_declarations() -> Iterator[Found]:
    for codes in _NAMED:
        yield from (Found(local.term(code), "terms", local.TERM) for code in codes)
    yield from (Found(str(text), "figures") for text in (*Kind, *DEFINITIONS.values()))
    yield from (Found(each.ask.label, "steps/cases/plan") for each in inputs_of(Measure))
    for path, kind in STEPS.items():
        texts = [kind.step.title]
        if Role.AUTHORITY in kind.roles:
            texts += [kind.step.button, kind.step.intro]
        # An authority also reads the receipt of another's step that names its state.
        for field in inputs_of(kind):
            texts.append(field.ask.label)
            if Role.AUTHORITY in kind.roles:
                texts += [field.ask.hint, field.ask.group]
                yield from (Found(local.term(each), "terms", local.TERM) for each in field.choices)
        yield from (Found(text, f"steps{path}") for text in texts)
