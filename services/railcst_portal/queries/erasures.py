"""Which of a step's files have been erased."""

from datetime import datetime

from pydantic import BaseModel

from railcst.eventlog import EventLog
from railcst.events import Event, Request, RequestWithFiles
from railcst.events.erasures import FileErased
from railcst.formats import Remark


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


async def erased_before(log: EventLog, step: Event[Request]) -> tuple[Remark, ...]:
    cause = "the same file was erased before, and is stored again; should it be erased again?"
    files = step.data.stored
    earlier = (
        await log.at_versions((FileErased.stream(each.sha256), 1) for each in files)
        if files
        else []
    )
    hashes = {each.path[0] for each in earlier if each.position < step.position}
    return tuple(Remark(each.name, "", cause) for each in files if each.sha256 in hashes)
