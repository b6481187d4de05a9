"""Taking a step back. Each service is asked to retract its own steps."""

from typing import Annotated, ClassVar

from pydantic import StringConstraints

from railcst.steps import Ask, Step

from .assessments import AssessmentRequest
from .base import Reason, Request, Role
from .cases import EnforcementRequest
from .returns import IntakeRequest
from .targets import TargetsRequest

RequestId = Annotated[str, StringConstraints(max_length=64)]
OfRequest = Annotated[
    RequestId, Ask("Receipt", "The id in the step's receipt.", argument=True, fixed=True)
]


class Retract(Request):
    """Take back an accepted step, by its receipt's id."""

    roles: ClassVar[tuple[Role, ...]] = (Role.AUTHORITY, Role.AGENCY, Role.COMMISSION)
    waits_until_settled = True
    step = Step(
        "/retractions",
        "retract",
        "Take a step back",
        "Retract the step",
        "The results become as if the step had not been taken. The log keeps both.",
    )

    request: OfRequest
    reason: Reason


class RetractData(Retract, IntakeRequest, kind="submission.retraction-requested.v1"):
    """Take back a submission, or an answer on accidents."""


class RetractTargets(Retract, TargetsRequest, kind="targets.retraction-requested.v1"):
    """Take back a step on targets, or a change of rules."""


class RetractAssessment(Retract, AssessmentRequest, kind="assessment.retraction-requested.v1"):
    """Take back an edition, a consultation or its answer, or the closure of a request."""


class RetractCaseStep(Retract, EnforcementRequest, kind="case.retraction-requested.v1"):
    """Take back a step of a case."""
