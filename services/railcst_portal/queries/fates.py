"""What became of a step. An approved one has two ids, and either leads to all of it."""

from railcst.events import Event, Fact, Request
from railcst.events.approvals import WaitEnded

from ..base.view import View
from .step_index import retraction_of


async def as_taken(view: View, request: Event[Request]) -> Event[Request]:
    """Of a step that waited, it is the approved repeat that was taken."""
    for ended in await view.history(WaitEnded, request.id):
        if ended.data.status == "approved":
            return await view.request(str(ended.cause))
    return request


async def fate_of(view: View, request: Event[Request]) -> list[Event[Fact]]:
    """Its requests and answers, the end of its wait, and its retraction."""
    taken = await as_taken(view, request)
    first = taken.approval.request if taken.approval else taken.id
    names = {first, taken.id}
    if retraction := await retraction_of(view, taken):
        names.add(retraction.request)
    # Not the step that overtook it, which may be about other states too.
    events: list[Event[Fact]] = [*await view.history(WaitEnded, first)]
    for name in names:
        events += await view.history(Request, name)
    return events
