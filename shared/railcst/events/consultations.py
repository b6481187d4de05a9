"""A draft goes to its state for comment, and the state answers. Neither changes an outcome."""

import datetime
import re
from enum import StrEnum
from hashlib import sha256
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from railcst.method import Action, Category, Outcome, StepResult
from railcst.method.exact import Exact
from railcst.steps import Ask, Step
from railcst.text import say

from .assessments import AssessmentRequest
from .base import Fact, Model, OfYear, Role, State, Text

_Digest = Annotated[str, StringConstraints(max_length=64)]


def _split(states: object) -> object:
    """A form gives them as one text."""
    if isinstance(states, str):
        return [each.strip() for each in re.split("[,;]", states) if each.strip()]
    return states


class Consult(AssessmentRequest, kind="draft.consultation-requested.v1"):
    """Send each state its draft for comment, unless it has that very draft already."""

    waits_until_settled = True
    step = Step(
        "/assessments/consult",
        "assessment consult",
        "Send the drafts for comment",
        "Send the drafts",
        "Each state gets only its own draft. A state that has seen its draft as it stands now "
        "does not get it again.",
    )

    year: OfYear
    states: Annotated[
        tuple[State, ...],
        Field(max_length=100),
        BeforeValidator(_split),
        Ask(
            "States",
            "Codes or names, with commas between them. Default: all states that have an NRV.",
            "states",
        ),
    ] = ()
    due: Annotated[
        datetime.date | None,
        Ask(
            "Last day for comments",
            "It also applies to those of the states that have not answered yet. "
            "Default: in four weeks, or in as few as two if publication is due soon.",
        ),
    ] = None
    expected_digest: Annotated[_Digest | None, Ask("Reviewed drafts", hidden=True)] = None
    """Send the drafts only if they are still those that were reviewed."""


class CommentOnDraft(AssessmentRequest, kind="draft.comment-requested.v1"):
    """Agree with your state's draft, or comment on it. A later answer replaces an earlier one."""

    roles = (Role.AUTHORITY,)
    waits_until_settled = True
    step = Step(
        "/assessments/comment",
        "assessment comment",
        "Answer on your draft",
        "Send the answer",
        "The Agency may print your comment in its report. A comment changes no outcome. "
        "If a figure is wrong, correct your return.",
    )

    year: OfYear
    state: Annotated[
        State | None, Ask("State", "Default: your own. A local operator must give it.", fixed=True)
    ] = None
    agree: Annotated[bool, Ask("We agree with the draft")] = False
    text: Annotated[Text, Ask("Comment", "You need none if you agree.", "area")] = ""
    draft_digest: Annotated[_Digest | None, Ask("Draft that was read", hidden=True)] = None
    """The draft that this answers. Default: the one that was last sent or answered."""

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not self.agree and not self.text.strip():
            raise ValueError(say("consultation.empty_answer"))
        return self


class UnitFinding(Model):
    """In FWSI per km, with the four significant digits that a page shows."""

    unit: str
    limit: Exact
    latest: Exact | None
    average: Exact | None
    """Without the exceptional accident, if one was taken out."""


class Finding(Model):
    """What a state is shown of one result."""

    category: Category
    outcome: Outcome
    provisional: bool
    lacks_nrv: bool
    action: Action | None
    steps: tuple[StepResult | None, ...]
    """Steps 1 to 4."""
    missing: tuple[str, ...]
    units: tuple[UnitFinding, ...]
    accidents: int | None
    """With `allowed_accidents`: what step 4 compared, if it was reached."""
    allowed_accidents: int | None


class ShownDraft(Model):
    """A state's draft as it is shown for comment. It has no findings if there is no draft."""

    version: int
    """Of the draft's stream. It tells which of two is the later, and is not part of the content."""
    findings: tuple[Finding, ...]

    @property
    def digest(self) -> str:
        # Without defaults, so that a field of a later release leaves old digests as they are.
        content = self.model_dump_json(include={"findings"}, exclude_defaults=True)
        return sha256(content.encode()).hexdigest()[:16]


class StateAnswer(Model):
    agrees: bool
    text: str
    by: str
    date: datetime.date
    draft: ShownDraft


class ConsultationChange(StrEnum):
    SENT = "sent"
    DATE_MOVED = "date_moved"
    ANSWERED = "answered"
    RETRACTED = "retracted"


class ConsultationChanged(Fact, kind="consultation.changed.v1"):
    """The draft that a state was last sent, and its latest answer."""

    family = "consultation"
    topic = "drafts"

    year: int
    state: str
    change: ConsultationChange
    draft: ShownDraft
    sent: datetime.date
    due: datetime.date
    after_edition: int
    """The edition that stood when the date was set, or 0. A later one ends the consultation."""
    answer: StateAnswer | None = None
    """It is kept when a changed draft is sent, until the state answers again."""

    @property
    def path(self) -> tuple[object, ...]:
        return self.year, self.state

    @property
    def is_answered(self) -> bool:
        """The answer is on the draft that was last sent, or on a later one."""
        if self.answer is None:
            return False
        answered = self.answer.draft
        return answered.findings == self.draft.findings or answered.version > self.draft.version

    @property
    def last_seen(self) -> ShownDraft:
        return self.answer.draft if self.answer and self.is_answered else self.draft


class ConsultationRemoved(ConsultationChanged, kind="consultation.removed.v1"):
    """The only sending of the draft is retracted."""

    void = True
