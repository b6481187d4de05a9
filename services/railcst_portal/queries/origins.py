"""The way back from a result to the files, cells and people behind it."""

from collections.abc import Callable, Iterable
from datetime import datetime
from fractions import Fraction
from typing import cast

from pydantic import BaseModel, Field

from railcst.events import Event, Fact, Request
from railcst.events.retractions import Retract
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.formats import Network
from railcst.method import Figures, Source
from railcst.method.exact import Exact
from railcst.method.sources import prevailing
from railcst.text.models import Words

from ..base.view import View
from .step_index import retraction_of
from .stream_names import stream_in_words


class Origin(BaseModel):
    """An event, and the request that it follows from."""

    position: int
    what: str
    time: datetime
    by: str | None
    request: str | None
    reason: str
    files: list[str]
    retracts: str | None = None
    """The request that it takes back, if it is a retraction."""
    retracted: bool = False
    in_words: Words = Field(default="", exclude=True)
    """`what`, for pages."""


class FigureOrigin(BaseModel):
    year: int
    figure: str
    value: Exact
    source: Source
    file: str
    cell: Words
    sender: str
    time: datetime
    submission: str
    events: tuple[int, int, int]
    """The positions of the submission, the return and the indicators."""
    has_open_receipt: bool = Field(default=True, exclude=True)


async def origins(view: View, events: Iterable[Event[Fact]]) -> list[Origin]:
    ordered = sorted({each.id: each for each in events}.values(), key=lambda each: each.position)
    causes = {e.id: e for e in await view.log.by_ids(filter(None, (e.cause for e in ordered)))}
    found = []
    for event in ordered:
        cause = causes.get(event.cause or "") if event.actor else None
        request = cause.data if cause and isinstance(cause.data, Request) else None
        origin = Origin(
            position=event.position,
            what=f"{event.stream}, version {event.version}",
            in_words=stream_in_words(event.stream, event.version),
            time=event.time,
            by=str(event.actor) if event.actor else None,
            request=event.cause if request else None,
            reason=request.reason if request else "",
            files=[each.name for each in request.stored] if request else [],
        )
        if isinstance(request, Retract):
            origin.retracts = request.request
        elif cause and request:
            origin.retracted = bool(await retraction_of(view, cause))
        found.append(origin)
    return found


async def figure_origins(
    view: View,
    inputs: Iterable[Event[Fact]],
    used: Callable[[int, Figures], Iterable[str]],
    preferred: Source | None = None,
) -> list[FigureOrigin]:
    """`inputs` hold one state's indicators; `used` names the figures of a year that count."""
    computed = [(each, each.data) for each in inputs if isinstance(each.data, IndicatorsComputed)]
    behind = {e.id: e for e in await view.log.by_ids({i for e, _ in computed for i in e.inputs})}
    returns = {key: e.data for key, e in behind.items() if isinstance(e.data, ReturnRevised)}
    submissions = {filed.submission for each in returns.values() for filed in each.figures}
    sent = {each.id: each for each in await view.log.by_ids(submissions)}
    found = []
    for event, data in sorted(computed, key=lambda each: each[1].year):
        key = next(i for i in event.inputs if i in returns and returns[i].year == data.year)
        in_scope = [f for f in returns[key].figures if f.entry.network is Network.IN_SCOPE]
        for figure in (each for each in used(data.year, data.figures) if each in data.figures):
            rivals = {each.entry.source: each for each in in_scope if each.entry.figure == figure}
            filed = rivals[prevailing(rivals, preferred or data.prevailing_source)]
            submission = sent[filed.submission]
            origin = FigureOrigin(
                year=data.year,
                figure=figure,
                value=filed.entry.value or Fraction(0),
                source=filed.entry.source,
                file=filed.entry.file,
                cell=filed.entry.cell,
                sender=str(submission.actor),
                time=submission.time,
                submission=submission.id,
                events=(submission.position, behind[key].position, event.position),
                has_open_receipt=view.sees_request(cast(Event[Request], submission)),
            )
            found.append(origin)
    return found
