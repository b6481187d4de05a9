"""Article 5 cases."""

import datetime
from enum import StrEnum

from railcst.method import Action, Category, Outcome

from .base import Fact, Model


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


class CaseChanged(Fact):
    family = "case"
    topic = "cases"

    case: Case
    reason: str = ""

    @property
    def path(self) -> tuple[object, ...]:
        return (self.case.id,)

    @property
    def change(self) -> str:
        return self.kind.split(".")[2]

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
    """A new edition kept the outcome, and changed whether it is provisional."""


class CaseWithdrawn(CaseChanged, kind="case.withdrawn.v1"):
    """A new edition calls for no action."""
