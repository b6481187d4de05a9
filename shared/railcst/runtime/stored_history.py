"""The log's history, for a decider that runs in a worker thread."""

import asyncio
from collections.abc import Collection, Sequence
from typing import Any

from railcst.eventlog.database import Connection, Pool
from railcst.eventlog.reading import SELECT_LAZY
from railcst.events import Event, Fact
from railcst.events.envelope import LazyEvent


class StoredHistory:
    def __init__(self, database: Connection | Pool) -> None:
        self._database, self._loop = database, asyncio.get_running_loop()

    def _fetch(self, query: str, *values: object) -> list[Any]:
        fetching = self._database.fetch(query, *values)
        return asyncio.run_coroutine_threadsafe(fetching, self._loop).result(150)

    def _events(self, condition: str, value: object) -> list[Event[Fact]]:
        query = f"{SELECT_LAZY} WHERE {condition} ORDER BY position"
        return [LazyEvent(*row) for row in self._fetch(query, value)]

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        # An earlier release stored requests that name an id with a NUL, which no stream has.
        if "\0" in name:
            return []
        return self._events("stream = $1", name)

    def requests(self, kinds: Collection[str]) -> Sequence[Event[Fact]]:
        asked = """SELECT stream FROM events
                   WHERE stream > 'request/' AND stream < 'request0' AND type = ANY($1)"""
        return self._events(f"stream = ANY(ARRAY({asked}))", list(kinds))

    def file(self, sha256: str) -> bytes | None:
        rows = self._fetch("SELECT content FROM files WHERE sha256 = $1", sha256)
        return rows[0][0] if rows else None
