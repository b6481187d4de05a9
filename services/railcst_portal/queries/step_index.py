"""The read model of steps: who took which, and what became of it.

It is kept in memory, and every question first brings it up to date from the log. So it is never
behind an answer, needs no right to write, and has nothing to fill after an upgrade or a restore.
"""

import asyncio
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import cast
from weakref import WeakKeyDictionary

from pydantic import BaseModel

from railcst.deciding.retractions import step_name
from railcst.eventlog import EventLog
from railcst.eventlog.reading import SELECT_LAZY
from railcst.eventlog.tail import Tail
from railcst.events import Actor, Event, Fact, FileRef, Request, RequestWithFiles
from railcst.events.answers import Answered
from railcst.events.approvals import WaitEnded
from railcst.events.envelope import LazyEvent
from railcst.events.erasures import FileErased
from railcst.events.retractions import Retract
from railcst.events.returns import Submit
from railcst.text import code_of

from ..base.view import View, state_of

_BATCH = 5000
_EVENTS = f"""{SELECT_LAZY}
             WHERE position > $1 AND position <= $2 AND (stream LIKE 'request/%' OR type = ANY($3))
             ORDER BY position"""


class Retraction(BaseModel):
    request: str
    time: datetime
    by: str
    reason: str


class Erasure(BaseModel):
    file: int
    time: datetime
    by: str
    reason: str


@dataclass(frozen=True, slots=True)
class Standing:
    """How a step has stood since the event at `position`."""

    position: int
    time: datetime
    status: str
    detail: str = ""
    retraction: Retraction | None = None


@dataclass(slots=True)
class TakenStep:
    id: str
    position: int
    time: datetime
    name: str
    actor: Actor | None
    state: str | None
    """The state whose authority may see it."""
    files: tuple[FileRef, ...]
    columns: Mapping[str, str]
    """What a submission said of its headings."""
    history: list[Standing]
    erased: tuple[Erasure, ...] = ()

    def at(self, position: int) -> Standing:
        reached = [each for each in self.history if each.position <= position]
        return reached[-1] if reached else Standing(self.position, self.time, "pending")


def _first_line(answer: Answered) -> str:
    """It stays a message where it can, so that the console can give it its own words."""
    first = str(answer.problems[0]) if answer.problems else answer.detail
    return first if code_of(first) and "\n" not in first else first.partition("\n")[0][:200]


class _Index:
    """Holds the steps after `start`. All that becomes of a step comes later in the log."""

    def __init__(self, start: int) -> None:
        self.lock = asyncio.Lock()
        self._begin(start)

    def _begin(self, start: int) -> None:
        self.steps: dict[str, TakenStep] = {}
        self._start = self._position = start
        self._leaf: bytes | None = None
        self._retracting: dict[str, Retract] = {}
        self._holders: dict[str, list[tuple[TakenStep, int]]] = {}

    async def catch_up(self, tail: Tail, after: int, until: int) -> None:
        # Another event at our position means that the database was put back.
        if after < self._start or (self._leaf and self._leaf != await tail.leaf_at(self._position)):
            self._begin(0)
        while self._position < until:
            end = min(self._position + _BATCH, until)
            leaf = await tail.leaf_at(end)
            for event in await _of_steps(tail, self._position, end):
                self._follow(event)
            self._position, self._leaf = end, leaf

    def _follow(self, event: Event[Fact]) -> None:
        match data := event.data:
            case Request():
                self._add(cast(Event[Request], event))
            case Answered() if data.request in self.steps:
                self._answer(self.steps[data.request], event, data)
            case WaitEnded() if data.request in self.steps:
                ended = Standing(event.position, event.time, data.status)
                self.steps[data.request].history.append(ended)
            case FileErased():
                for step, number in self._holders.pop(data.sha256, ()):
                    by = str(event.actor)
                    erasure = Erasure(file=number, time=event.time, by=by, reason=data.reason)
                    step.erased = tuple(sorted((*step.erased, erasure), key=lambda e: e.file))

    def _add(self, request: Event[Request]) -> None:
        data = request.data
        self.steps[request.id] = step = TakenStep(
            id=request.id,
            position=request.position,
            time=request.time,
            name=step_name(request),
            actor=request.actor,
            state=state_of(request),
            files=data.files if isinstance(data, RequestWithFiles) else (),
            columns=data.options.columns if isinstance(data, Submit) else {},
            history=[],
        )
        for number, file in enumerate(step.files):
            self._holders.setdefault(file.sha256, []).append((step, number))
        if isinstance(data, Retract):
            self._retracting[request.id] = data

    def _answer(self, step: TakenStep, event: Event[Fact], answer: Answered) -> None:
        first_line = _first_line(answer)
        step.history.append(Standing(event.position, event.time, answer.status, first_line))
        asked = self._retracting.pop(step.id, None)
        if asked and answer.status == "accepted" and asked.request in self.steps:
            target, by = self.steps[asked.request], str(step.actor)
            retraction = Retraction(request=step.id, time=event.time, by=by, reason=asked.reason)
            detail = target.at(event.position).detail
            target.history.append(
                Standing(event.position, event.time, "retracted", detail, retraction)
            )


def _readable(events: Iterable[Event[Fact]]) -> list[Event[Fact]]:
    readable = []
    for event in events:
        # One damaged event must not hide every other step. The audit reports it.
        with suppress(ValueError):
            if isinstance(event.data, Fact):
                readable.append(event)
    return readable


async def _of_steps(tail: Tail, after: int, until: int) -> list[Event[Fact]]:
    kinds = [*WaitEnded.kinds(), *FileErased.kinds()]
    if (held := tail.stretch(after, until)) is not None:
        return _readable(e for e in held if e.stream.startswith("request/") or e.type in kinds)
    rows = await tail.pool.fetch(_EVENTS, after, until, kinds)
    return await asyncio.to_thread(_readable, [LazyEvent(*row) for row in rows])


_indexes = WeakKeyDictionary[EventLog, _Index]()


async def _steps(log: EventLog, tail: Tail, after: int) -> Mapping[str, TakenStep]:
    # A command that only wants its own receipt does not read the whole log.
    index = _indexes.setdefault(log, _Index(after))
    async with index.lock:
        await index.catch_up(tail, after, tail.end)
        return index.steps


async def all_steps(log: EventLog, until: int) -> list[TakenStep]:
    """Oldest first. Checks no access."""
    steps = await _steps(log, await log.tail(), 0)
    return [each for each in steps.values() if each.position <= until]


async def taken_step(log: EventLog, request: Event[Fact], tail: Tail | None = None) -> TakenStep:
    """As it stands now: an erasure also holds for those who look at the past."""
    if tail is None or tail.end < request.position:
        tail = await log.tail()
    return (await _steps(log, tail, request.position - 1))[request.id]


async def retraction_of(view: View, request: Event[Fact]) -> Retraction | None:
    return (await taken_step(view.log, request, view.tail)).at(view.until).retraction
