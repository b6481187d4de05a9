"""Taking a step back. Each service is asked to retract its own steps."""

from typing import Annotated, ClassVar

from pydantic import StringConstraints

from .assessments import AssessmentRequest
from .base import Request, Role, Said
from .cases import EnforcementRequest
from .returns import IntakeRequest
from .targets import TargetsRequest

RequestId = Annotated[str, StringConstraints(max_length=64)]


class Retract(Request):
    """Take back an accepted step, by its receipt's id."""

    roles: ClassVar[tuple[Role, ...]] = (Role.AUTHORITY, Role.AGENCY, Role.COMMISSION)
    waits_until_settled = True

    request: RequestId
    reason: Said


class RetractData(Retract, IntakeRequest, kind="submission.retraction-requested.v1"):
    """Take back a submission, or an answer on accidents."""


class RetractTargets(Retract, TargetsRequest, kind="targets.retraction-requested.v1"):
    """Take back a step on targets, or a change of rules."""


class RetractAssessment(Retract, AssessmentRequest, kind="assessment.retraction-requested.v1"):
    """Take back an edition, or the closure of a request for accident details."""


class RetractCaseStep(Retract, EnforcementRequest, kind="case.retraction-requested.v1"):
    """Take back a step of a case."""
