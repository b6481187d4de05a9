"""The end of the log, held in memory. One query checks it and brings it up to date."""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import cast

from railcst.events import Event, Fact, Request
from railcst.events.envelope import LazyEvent

from .database import Pool
from .reading import SELECT_LAZY, LogReader, is_in_ledger
from .recent import Recent, leaf_of

_KEPT = 1000
# From the last event that we hold, which tells whether this is still the same history. After a
# long pause, or at the start, only the last event of the log.
_NEWER = f"""{SELECT_LAZY} WHERE position >= (
                 SELECT CASE WHEN max(position) - $1 BETWEEN 0 AND {_KEPT} AND $1 > 0
                             THEN $1 ELSE max(position) END
                 FROM events)
             ORDER BY position"""


@dataclass
class _Held:
    """Events with no gap between them. It only grows, so each `Tail` can share it."""

    events: list[Event[Fact]] = field(default_factory=list)
    by_version: dict[tuple[str, int], Event[Fact]] = field(default_factory=dict)

    def extend(self, events: Iterable[Event[Fact]]) -> None:
        for event in events:
            self.events.append(event)
            self.by_version[event.stream, event.version] = event


class Tail(LogReader):
    """The log up to `end`, as it was just now. For earlier events it asks the database."""

    def __init__(self, pool: Pool, held: _Held) -> None:
        super().__init__(pool)
        self._held = held
        self.end = held.events[-1].position if held.events else 0
        self._before = self.end - len(held.events)

    def stretch(self, after: int, until: int) -> list[Event[Fact]] | None:
        """None unless it holds all of them."""
        if after < self._before or until > self.end:
            return None
        return self._held.events[after - self._before : max(until - self._before, 0)]

    def _at_version(self, stream: str, version: int) -> Event[Fact] | None:
        event = self._held.by_version.get((stream, version))
        return event if event and event.position <= self.end else None

    async def leaf_at(self, position: int) -> bytes | None:
        for event in self.stretch(position - 1, position) or ():
            return leaf_of(event.body)
        return await super().leaf_at(position)

    async def heads(self, after: int, until: int) -> list[Event[Fact]]:
        if (events := self.stretch(after, until)) is None:
            return await super().heads(after, until)
        last = {each.stream: each for each in events if is_in_ledger(each.stream)}
        return sorted(last.values(), key=lambda each: each.position)

    async def unanswered(self, after: int, until: int) -> list[Event[Request]]:
        if (events := self.stretch(after, until)) is None:
            return await super().unanswered(after, until)
        last = {each.stream: each for each in events if each.stream.startswith("request/")}
        return [cast(Event[Request], each) for each in last.values() if each.version == 1]

    async def answer_to(self, request: Event[Request]) -> Event[Fact] | None:
        if self._at_version(request.stream, 1):
            return self._at_version(request.stream, 2)
        return await super().answer_to(request)

    async def at_versions(self, wanted: Iterable[tuple[str, int]]) -> list[Event[Fact]]:
        wanted = list(wanted)
        found = [event for each in wanted if (event := self._at_version(*each))]
        if len(found) < len(wanted):
            return await super().at_versions(wanted)
        return sorted(found, key=lambda each: each.position)


class Follower:
    def __init__(self, recent: Recent) -> None:
        self._recent, self._held = recent, _Held()
        self._lock, self._queries_begun, self._last_query_done = asyncio.Lock(), 0, 0

    async def tail(self, pool: Pool) -> Tail:
        """Those who ask while a query is under way share the next one."""
        needed = self._queries_begun + 1
        async with self._lock:
            if self._last_query_done < needed:
                self._queries_begun += 1
                await self._follow(pool)
                self._last_query_done = self._queries_begun
            return Tail(pool, self._held)

    async def _follow(self, pool: Pool) -> None:
        last = self._held.events[-1] if self._held.events else None
        rows = await pool.fetch(_NEWER, last.position if last else 0)
        if last and rows and (rows[0]["position"], rows[0]["body"]) == (last.position, last.body):
            rows = rows[1:]
        else:
            self._held = _Held()
        if rows and rows[-1]["position"] - rows[0]["position"] >= len(rows):
            # Somebody has removed an event. The audit reports that.
            self._held, rows = _Held(), rows[-1:]
        if len(self._held.events) > 2 * _KEPT:
            kept, self._held = self._held.events[-_KEPT:], _Held()
            self._held.extend(kept)
        self._held.extend(self._recent.shared(LazyEvent(*row)) for row in rows)
