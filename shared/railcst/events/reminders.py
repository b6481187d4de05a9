"""The Agency's reminders of a return that is owed."""

import datetime
from typing import Annotated

from pydantic import Field

from railcst.method.periods import LAST_YEAR
from railcst.steps import Ask, Step

from .assessments import AssessmentRequest
from .base import Fact, Note, State


class Remind(AssessmentRequest, kind="return.reminder-requested.v1"):
    """Mail the states whose return for a year is missing or incomplete."""

    waits_until_settled = True
    step = Step(
        "/round/remind",
        "remind",
        "Remind states of their returns",
        "Send the reminder",
        "Each listed person of the state gets one mail, with the due date and the missing figures.",
    )

    year: Annotated[
        int, Field(ge=1950, le=LAST_YEAR), Ask("Year of the figures", argument=True, fixed=True)
    ]
    state: Annotated[
        State | None,
        Ask("State", "Its code or name. With none, every state that owes figures is reminded."),
    ] = None
    reason: Note = ""


class Reminded(Fact, kind="return.reminded.v1"):
    """The latest reminder to a state, with what its return lacked on that day."""

    family = "reminder"
    topic = "answers"

    state: str
    year: int
    day: datetime.date
    due: datetime.date
    has_figures: bool
    missing: tuple[str, ...]
    restored: bool = False
    """A later reminder was retracted."""

    @property
    def path(self) -> tuple[object, ...]:
        return self.state, self.year


class ReminderRemoved(Reminded, kind="return.reminder-removed.v1"):
    """Its only reminder was retracted."""

    void = True
