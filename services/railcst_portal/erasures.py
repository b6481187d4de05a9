"""Which of a step's files have been erased."""

from datetime import datetime

from pydantic import BaseModel

from railcst.eventlog import EventLog
from railcst.events import Event, Request, RequestWithFiles
from railcst.events.erasures import FileErased


class Erasure(BaseModel):
    file: int
    time: datetime
    by: str
    reason: str


async def erasures_of(log: EventLog, step: Event[Request], until: int) -> list[Erasure]:
    found = []
    for number, file in enumerate(
        step.data.files if isinstance(step.data, RequestWithFiles) else ()
    ):
        later = [
            e
            for e in await log.history(FileErased, file.sha256, until=until)
            if e.position > step.position
        ]
        for first in later[:1]:
            found.append(
                Erasure(file=number, time=first.time, by=str(first.actor), reason=first.data.reason)
            )
    return found
