"""Erasing the files of refused steps after the days that the operator has set."""

import asyncio
from datetime import timedelta

from railcst.events import Actor, Role
from railcst.events.erasures import Erase
from railcst.messaging import Context

from ..queries.step_index import all_steps
from .requests import append_request

_ACTOR = Actor("railcst retention", Role.AGENCY, via="operator")
_REASON = "The step was refused, and the time for keeping its files has passed"


async def erase_refused(context: Context, after: int = 0) -> int:
    """Looks at the answers after a position, and gives the position to go on from."""
    head = await context.log.head()
    due = context.clock() - timedelta(context.settings.erase_refused_days or 0)
    answered = [(each.at(head), each) for each in await all_steps(context.log, head) if each.files]
    for answer, step in sorted(answered, key=lambda pair: pair[0].position):
        if answer.status != "refused" or answer.position <= after:
            continue
        if answer.time > due:
            break
        erase = Erase(request=step.id, only_if_refused=True, reason=_REASON)
        # The key makes it once, whichever replica comes first and however often.
        await append_request(context, _ACTOR, erase, key=f"retention of {step.id}")
        after = answer.position
    return after


async def keep_erasing(context: Context) -> None:
    position = 0
    while context.settings.erase_refused_days is not None:
        position = await erase_refused(context, position)
        await asyncio.sleep(600)
