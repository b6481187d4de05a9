"""Finding the retraction of a step."""

from datetime import datetime
from typing import cast

from pydantic import BaseModel

from railcst.eventlog import EventLog
from railcst.eventlog.log import decode_rows
from railcst.events import Event, Request
from railcst.events.answers import Answered


class Retraction(BaseModel):
    request: str
    time: datetime
    by: str
    reason: str


async def retraction_of(log: EventLog, step: Event[Request], until: int) -> Retraction | None:
    rows = await log.pool.fetch(
        """SELECT body, position, type FROM events
           WHERE type LIKE '%.retraction-requested.%' AND position > $1 AND position <= $2
             AND position($3 IN body) > 0""",
        *(step.position, until, f'"request":"{step.id}"'.encode()),
    )
    for asked in decode_rows(rows):
        answer = await log.at_version(asked.stream, 2)
        if answer and answer.position <= until and not cast(Answered, answer.data).refusal:
            reason = cast(Request, asked.data).reason
            return Retraction(
                request=asked.id, time=answer.time, by=str(asked.actor), reason=reason
            )
    return None
