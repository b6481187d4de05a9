"""Handing a retraction, or a sending back, to the service that took the step."""

from railcst.events import Request, approvals
from railcst.events import retractions as kinds
from railcst.events.subscriptions import owner_of
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import View
from ..queries.fates import as_taken

BY_SERVICE: dict[str, type[kinds.Retract]] = {
    "intake": kinds.RetractData,
    "targets": kinds.RetractTargets,
    "assessment": kinds.RetractAssessment,
    "enforcement": kinds.RetractCaseStep,
}
_SENT_BACK_TO: dict[str, type[approvals.SendBack]] = {
    "intake": approvals.SendDataBack,
    "targets": approvals.SendTargetsBack,
    "assessment": approvals.SendEditionBack,
}


async def addressed(view: View, step: Request) -> Request:
    """Any other step is given back as it is."""
    if not isinstance(step, kinds.Retract | approvals.SendBack):
        return step
    target = await view.request(step.request.strip())
    owner = owner_of(target.type)
    if isinstance(step, approvals.SendBack):
        if owner not in _SENT_BACK_TO:
            raise ProblemError(409, say("portal.does_not_wait"))
        return _SENT_BACK_TO[owner](request=target.id, reason=step.reason)
    taken = await as_taken(view, target)
    return BY_SERVICE[owner](request=taken.id, reason=step.reason)
