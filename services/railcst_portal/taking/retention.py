"""Erasing the files of refused steps after the days that the operator has set."""

import asyncio
from datetime import timedelta

from railcst.eventlog.log import decode_rows
from railcst.events import Actor, RequestWithFiles, Role
from railcst.events.erasures import Erase
from railcst.messaging import Context

from .requests import append_request

_ACTOR = Actor("railcst retention", Role.AGENCY, via="operator")
_REASON = "The step was refused, and the time for keeping its files has passed"


async def erase_refused(context: Context, after: int = 0) -> int:
    """Looks at the answers after a position, and gives the position to go on from."""
    rows = await context.log.pool.fetch(
        """SELECT asked.body, answer.position, asked.type, answer.time
           FROM events answer
           JOIN events asked ON (asked.stream, asked.version) = (answer.stream, 1)
           WHERE answer.position > $1 AND answer.type = 'railcst.request.answered.v1'
             AND asked.type = ANY($2) AND position('"refusal":null' IN answer.body) = 0
             AND position('"refusal":"awaits_approval"' IN answer.body) = 0
           ORDER BY answer.position""",
        *(after, RequestWithFiles.kinds()),
    )
    due = context.clock() - timedelta(context.settings.erase_refused_days or 0)
    for row, refused in zip(rows, decode_rows(rows), strict=True):
        if row["time"] > due:
            break
        if isinstance(refused.data, RequestWithFiles) and refused.data.files:
            step = Erase(request=refused.id, only_if_refused=True, reason=_REASON)
            # The key makes it once, whichever replica comes first and however often.
            await append_request(context, _ACTOR, step, key=f"retention of {refused.id}")
        after = row["position"]
    return after


async def keep_erasing(context: Context) -> None:
    position = 0
    while context.settings.erase_refused_days is not None:
        position = await erase_refused(context, position)
        await asyncio.sleep(600)
