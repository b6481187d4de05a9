"""Article 5 cases."""

import datetime
from enum import StrEnum
from typing import Annotated, ClassVar

from pydantic import ConfigDict, Field, StringConstraints

from railcst.method import Action, Category, Outcome
from railcst.steps import Ask, Step
from railcst.text.models import WordedModel, Words

from .base import Fact, Model, Reason, Request, RequestWithFiles, Role, Said, Text

CaseId = Annotated[str, StringConstraints(pattern=r"^[A-Z]{2}-[0-9]{4}-[a-z_]{1,30}$")]


class CaseStatus(StrEnum):
    OPEN = "open"
    CLOSED = "closed"
    WITHDRAWN = "withdrawn"


class Item(StrEnum):
    REPORT = "report"
    PLAN = "plan"
    OPINION = "opinion"


class Case(Model):
    id: str
    state: str
    year: int
    category: Category
    edition: int
    outcome: Outcome
    action: Action | None
    provisional: bool
    status: CaseStatus
    awaited: dict[Item, datetime.date]
    """What is still owed, with its due date."""
    received: tuple[Item, ...] = ()
    overdue: tuple[Item, ...] = ()


def case_id(state: str, year: int, category: Category) -> str:
    return f"{state}-{year}-{category}"


class EnforcementRequest(Request):
    topic = "enforcement.requests"


class CaseRequest(EnforcementRequest):
    roles: ClassVar[tuple[Role, ...]] = (Role.AUTHORITY,)

    case: Annotated[CaseId, Ask("Case", argument=True, fixed=True)]

    @property
    def state(self) -> str:
        return self.case[:2]

    @property
    def key(self) -> str:
        return self.state


class SendReport(CaseRequest, RequestWithFiles, kind="case.report-requested.v1"):
    """Send the report on the likely causes, with its documents (Article 5(a))."""

    step = Step(
        "/cases/report", "cases report", "Send the report on the likely causes", "Send the report"
    )

    summary: Annotated[Said, Ask("Summary", shape="area")]


class Measure(Model):
    model_config = ConfigDict(extra="forbid")

    measure: Annotated[Said, Ask("What will be done")]
    owner: Annotated[Said, Ask("Who is responsible")]
    due: Annotated[datetime.date, Ask("By when")]


class SendPlan(CaseRequest, RequestWithFiles, kind="case.plan-requested.v1"):
    """Send the safety enhancement plan (Article 5(b))."""

    step = Step("/cases/plan", "cases plan", "Send the safety enhancement plan", "Send the plan")

    summary: Annotated[Text, Ask("Summary", shape="area")] = ""
    measures: Annotated[
        tuple[Measure, ...], Field(min_length=1, max_length=200), Ask("Measure", shape="measures")
    ]


class DeclinePlan(CaseRequest, kind="case.no-plan-requested.v1"):
    """State why no safety enhancement plan is appropriate (Article 5(b))."""

    step = Step(
        "/cases/no-plan", "cases no-plan", "State why no plan is appropriate", "Send the statement"
    )

    reason: Reason


class AskOpinion(CaseRequest, kind="case.question-requested.v1"):
    """Ask the Agency for a technical opinion on what the state sent."""

    roles = (Role.COMMISSION,)
    step = Step(
        "/cases/ask-opinion",
        "cases ask-opinion",
        "Ask the Agency for a technical opinion",
        "Ask for the opinion",
    )

    question: Annotated[Said, Ask("Question", shape="area")]


class GiveOpinion(CaseRequest, RequestWithFiles, kind="case.opinion-requested.v1"):
    """Give the technical opinion that the Commission asked for."""

    roles = (Role.AGENCY,)
    step = Step(
        "/cases/give-opinion",
        "cases give-opinion",
        "Give the technical opinion",
        "Give the opinion",
    )

    opinion: Annotated[Said, Ask("Opinion", shape="area")]


class CloseCase(CaseRequest, kind="case.closure-requested.v1"):
    """Close a case."""

    roles = (Role.COMMISSION,)
    step = Step("/cases/close", "cases close", "Close a case", "Close the case")

    reason: Reason
    waive_outstanding: Annotated[bool, Ask("Waive what is still awaited")] = False


class ExtendDeadline(CaseRequest, kind="case.extension-requested.v1"):
    """Take the due date of something that is awaited further."""

    roles = (Role.COMMISSION,)
    step = Step("/cases/extend", "cases extend", "Extend a deadline", "Extend the deadline")

    item: Annotated[Item, Ask("What is awaited")]
    due: Annotated[datetime.date, Ask("New due date")]
    reason: Reason


class CaseMemory(Model):
    """What a later edition, or the retraction of one, must know of a case."""

    followed: int = 0
    """The version of the year's editions that last changed it."""
    paused: dict[Item, datetime.date] = Field(default_factory=dict)
    """What was awaited when an edition took it away."""
    owed_since: dict[Item, int] = Field(default_factory=dict)
    """The edition that set each due date."""
    closed_for: Action | None = None
    """The action for which the Commission has closed it."""


class CaseChanged(WordedModel, Fact):
    family = "case"
    topic = "cases"
    text_field = "reason"

    case: Case
    reason: Words = ""
    memory: CaseMemory = CaseMemory()

    @property
    def path(self) -> tuple[object, ...]:
        return (self.case.id,)

    @property
    def change(self) -> str:
        return self.kind.split(".")[2]

    @property
    def shown_change(self) -> str:
        """Earlier releases recorded `opened` for a withdrawn case that came back closed."""
        is_closed = self.case.status is CaseStatus.CLOSED
        return "updated" if is_closed and self.change == "opened" else self.change

    @property
    def key(self) -> str:
        return self.case.state


class CaseOpened(CaseChanged, kind="case.opened.v1"):
    """A published deterioration: the state is asked for its report."""


class CaseRaised(CaseChanged, kind="case.raised.v1"):
    """A new edition made the deterioration probable: a plan is asked for too."""


class CaseLowered(CaseChanged, kind="case.lowered.v1"):
    """A new edition made the deterioration possible: no plan is needed."""


class CaseUpdated(CaseChanged, kind="case.updated.v1"):
    """A new edition changed whether the outcome is provisional, or brought a closed case back."""


class CaseWithdrawn(CaseChanged, kind="case.withdrawn.v1"):
    """A new edition calls for no action."""


class ReportReceived(CaseChanged, kind="case.report-received.v1"):
    """The state sent its report."""


class PlanReceived(CaseChanged, kind="case.plan-received.v1"):
    """The state sent its safety enhancement plan."""


class PlanDeclined(CaseChanged, kind="case.plan-declined.v1"):
    """The state said why no plan is appropriate."""


class OpinionAsked(CaseChanged, kind="case.opinion-asked.v1"):
    """The Commission asked the Agency for a technical opinion."""


class OpinionGiven(CaseChanged, kind="case.opinion-given.v1"):
    """The Agency gave its technical opinion."""


class CaseClosed(CaseChanged, kind="case.closed.v1"):
    """The Commission closed the case."""


class DeadlineExtended(CaseChanged, kind="case.extended.v1"):
    """The Commission took a due date further."""


class StepRetracted(CaseChanged, kind="case.step-retracted.v1"):
    """The case as it is without a retracted step."""


class CaseOverdue(CaseChanged, kind="case.overdue.v1"):
    """A due date has passed."""

    item: Item
