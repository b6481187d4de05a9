"""Steps that an earlier release accepted, and that today's rules would not.

Replay decides such a step once more as if it were asked today. So a new refusal behind a flag of
`procedures.py` gets its note with no more code.
"""

from dataclasses import replace

from railcst.events import Event, Request
from railcst.events.assessments import Publish
from railcst.events.cases import EnforcementRequest
from railcst.events.envelope import PROCEDURE_VERSION

from .procedures import holding


def approval_was_ignored(request: Event[Request]) -> bool:
    is_on_a_case = isinstance(request.data, EnforcementRequest)
    return is_on_a_case and not holding(request).every_approval_is_checked


def as_asked_today(request: Event[Request]) -> Event[Request] | None:
    """None if it need not be decided again."""
    if request.procedure_version >= PROCEDURE_VERSION:
        return None
    # It is the dearest step to decide, and only the rules on its approval are new.
    if isinstance(request.data, Publish) and not request.approval:
        return None
    return replace(request, procedure_version=PROCEDURE_VERSION)
