"""Returns, and the files that they came in."""

from datetime import datetime

from pydantic import BaseModel

from railcst.eventlog.log import fetch_files
from railcst.events import Actor
from railcst.events.returns import Filed, IndicatorsComputed, ReturnRevised
from railcst.formats import File
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import View
from .step_index import taken_step


class Revision(BaseModel):
    revision: int
    time: datetime
    actor: Actor | None
    submission: str | None
    figures: tuple[Filed, ...]


async def indicators(view: View, state: str | None, year: int | None) -> list[IndicatorsComputed]:
    found = await view.latest(IndicatorsComputed, view.scope(state))
    return [each.data for each in found if year in (None, each.data.year)]


async def revisions(view: View, state: str, year: int) -> list[Revision]:
    found = await view.history(ReturnRevised, view.scope(state), year)
    if not found or found[-1].is_void:
        raise ProblemError(404, say("portal.no_such_return", state=state, year=year))
    return [
        Revision(
            revision=e.data.revision,
            time=e.time,
            actor=e.actor,
            submission=e.cause,
            figures=e.data.figures,
        )
        for e in found
    ]


async def sent_file(view: View, request: str, number: int) -> File:
    step = await taken_step(view.log, await view.request(request))
    if number >= len(step.files):
        raise ProblemError(404, say("portal.no_such_file"))
    for each in step.erased:
        if each.file == number:
            raise ProblemError(
                410, say("portal.file_erased", day=each.time.date(), by=each.by, reason=each.reason)
            )
    file = step.files[number]
    return File(file.name, (await fetch_files(view.log.pool, [file.sha256]))[file.sha256])
