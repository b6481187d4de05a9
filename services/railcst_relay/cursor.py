"""How far the log has been sent. One relay at a time holds this; the others stand by."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Self

from railcst.eventlog import UNAVAILABLE, EventLog
from railcst.eventlog.database import Connection, connect
from railcst.eventlog.reading import SELECT_LAZY
from railcst.eventlog.recent import leaf_of
from railcst.events import Event, Fact
from railcst.events.envelope import LazyEvent

_BATCH = 500
# A frozen relay loses its place. A cursor that falls back in a crash only repeats messages.
_SESSION = "SET idle_session_timeout = '60s'; SET synchronous_commit = off"


class LogChangedError(ConnectionError):
    def __init__(self) -> None:
        super().__init__("the log was put back or restored")


class Cursor:
    def __init__(self, log: EventLog, connection: Connection, position: int) -> None:
        self._log, self._connection = log, connection
        self._sent = self._saved = position
        self._last_leaf: bytes | None = None

    @classmethod
    @asynccontextmanager
    async def held(cls, log: EventLog) -> AsyncIterator[Self]:
        """The lock lasts as long as its connection, so it ends with the process or the server."""
        connection = await connect(log.url)
        try:
            await connection.execute(_SESSION)
            while not await connection.fetchval("SELECT pg_try_advisory_lock(2009460, 3)"):
                await asyncio.sleep(0.5)
            log.recent.clear()
            position = await connection.fetchval("SELECT (SELECT position FROM relay_cursor)")
            cursor = cls(log, connection, position)
            try:
                yield cursor
            finally:
                with suppress(*UNAVAILABLE):
                    await asyncio.wait_for(cursor.save(), 1)
        finally:
            connection.terminate()

    async def unsent(self) -> list[Event[Fact]]:
        """The next events that this process has heard of. Its own need no query."""
        recent, events = self._log.recent, list[Event[Fact]]()
        while len(events) < _BATCH and (own := recent.own(self._sent + len(events) + 1)):
            events.append(own)
        return events if events or recent.end <= self._sent else await self._read()

    async def _read(self) -> list[Event[Fact]]:
        rows = await self._connection.fetch(
            f"""{SELECT_LAZY} WHERE position > $1 AND position <= $1 + {_BATCH}
                                AND (SELECT position FROM relay_cursor) = $2
                ORDER BY position""",
            *(self._sent, self._saved),
        )
        return [LazyEvent(*row) for row in rows]

    def move_past(self, event: Event[Fact]) -> None:
        self._sent, self._last_leaf = event.position, leaf_of(event.body)

    async def save(self) -> None:
        """It also finds events that were not heard of. Raises LogChangedError."""
        end = await self._connection.fetchval(
            """WITH standing AS (
                   SELECT FROM relay_cursor WHERE position = $1
                   AND ($3::bytea IS NULL OR $3 = (SELECT leaf FROM events WHERE position = $2))),
               moved AS (
                   UPDATE relay_cursor SET position = $2
                   WHERE position = $1 AND $1 <> $2 AND EXISTS (SELECT FROM standing))
               SELECT (SELECT coalesce(max(position), 0) FROM events) FROM standing""",
            *(self._saved, self._sent, self._last_leaf),
        )
        if end is None:
            raise LogChangedError
        self._saved, self._log.recent.end = self._sent, max(self._log.recent.end, end)
