"""A second pair of eyes."""

from typing import ClassVar, Literal

from railcst.steps import Step

from .assessments import AssessmentRequest
from .base import Fact, Reason, Request, Role
from .retractions import OfRequest
from .returns import IntakeRequest
from .targets import TargetsRequest


class SendBack(Request):
    """Send a step that waits for approval back, or withdraw one's own."""

    roles: ClassVar[tuple[Role, ...]] = (Role.AUTHORITY, Role.AGENCY, Role.COMMISSION)
    step = Step(
        "/approvals/send-back",
        "approvals send-back",
        "Send a step back",
        "Send it back",
        "The step then ends, and has changed nothing. Its author is told the reason.",
    )

    request: OfRequest
    reason: Reason


class SendDataBack(SendBack, IntakeRequest, kind="submission.send-back-requested.v1"):
    """Send a correction back."""


class SendTargetsBack(SendBack, TargetsRequest, kind="targets.send-back-requested.v1"):
    """Send an adoption back."""


class SendEditionBack(SendBack, AssessmentRequest, kind="assessment.send-back-requested.v1"):
    """Send a publication back."""


class WaitBegan(Fact, kind="approval.wait-began.v1"):
    """A step waits. This says what it is about, so that a later step can overtake it."""

    family = "wait"
    topic = "answers"

    request: str
    step: str
    asked_at: int
    """The request's position in the log."""
    named: tuple[str, ...]
    """The streams, or parts of streams, that it says something about."""
    changed: tuple[str, ...]
    """Those that it would change."""

    @property
    def path(self) -> tuple[object, ...]:
        return (self.request,)


class WaitEnded(Fact, kind="approval.wait-ended.v1"):
    """A step that waited was approved, sent back, withdrawn or overtaken. Its cause did so."""

    family = "approval"
    topic = "answers"

    request: str
    status: Literal["approved", "sent_back", "withdrawn", "overtaken"]
    by: str
    reason: str = ""

    @property
    def path(self) -> tuple[object, ...]:
        return (self.request,)
