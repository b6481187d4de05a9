"""Questions to the log."""

from collections.abc import Iterable
from datetime import datetime
from typing import TypeVar, cast

import asyncpg

from railcst.events import Event, Fact, Request, decode
from railcst.events.envelope import LazyEvent

from .database import Pool

F = TypeVar("F", bound=Fact)
END = 2**62
"""A position past every event."""
SELECT = "SELECT body, position, type FROM events"
SELECT_LAZY = "SELECT body, position, type, id::text, stream, version, key, time FROM events"


def decode_rows(rows: Iterable[asyncpg.Record]) -> list[Event[Fact]]:
    return [decode(row[0], row[1], row[2]) for row in rows]


def is_in_ledger(stream: str) -> bool:
    return not stream.startswith(("request/", "reading/"))


class LogReader:
    def __init__(self, pool: Pool) -> None:
        self.pool = pool

    async def head(self) -> int:
        return int(await self.pool.fetchval("SELECT coalesce(max(position), 0) FROM events"))

    async def position_at(self, time: datetime) -> int:
        """The end of the longest start of the log with no event later than `time`."""
        later = await self.pool.fetchval("SELECT min(position) FROM events WHERE time > $1", time)
        return int(later - 1) if later else await self.head()

    async def read(
        self, after: int = 0, limit: int = 1000, *, until: int = END
    ) -> list[Event[Fact]]:
        # Positions are dense. An open range with a LIMIT invites a sort of the whole log.
        query = f"{SELECT} WHERE position > $1 AND position <= $2 ORDER BY position"
        return decode_rows(await self.pool.fetch(query, after, min(until, after + limit)))

    async def heads(self, after: int, until: int) -> list[Event[Fact]]:
        """Each stream's last event in this stretch, in order; no request and no reading."""
        rows = await self.pool.fetch(
            f"""{SELECT_LAZY} WHERE position = ANY(ARRAY(
                    SELECT max(position) FROM events
                    WHERE position > $1 AND position <= $2
                      AND stream NOT LIKE 'request/%' AND stream NOT LIKE 'reading/%'
                    GROUP BY stream))
                ORDER BY position""",
            *(after, until),
        )
        return [LazyEvent(*row) for row in rows]

    async def unanswered(self, after: int, until: int) -> list[Event[Request]]:
        """The requests of this stretch that had no answer by its end."""
        rows = await self.pool.fetch(
            f"""{SELECT} WHERE position = ANY(ARRAY(
                    SELECT min(position) FROM events
                    WHERE position > $1 AND position <= $2 AND stream LIKE 'request/%'
                    GROUP BY stream HAVING max(version) = 1))
                ORDER BY position""",
            *(after, until),
        )
        return cast(list[Event[Request]], decode_rows(rows))

    async def leaf_at(self, position: int) -> bytes | None:
        """What a cache is checked by. An id would not do: a step that is sent again keeps it."""
        query = "SELECT leaf FROM events WHERE position = $1"
        return cast(bytes | None, await self.pool.fetchval(query, position))

    async def by_ids(self, ids: Iterable[str]) -> list[Event[Fact]]:
        query = f"{SELECT} WHERE id = ANY($1) ORDER BY position"
        return decode_rows(await self.pool.fetch(query, list(ids)))

    async def at_version(self, stream: str, version: int) -> Event[Fact] | None:
        query = f"{SELECT} WHERE stream = $1 AND version = $2"
        row = await self.pool.fetchrow(query, stream, version)
        return decode(*row) if row else None

    async def answer_to(self, request: Event[Request]) -> Event[Fact] | None:
        return await self.at_version(request.stream, 2)

    async def at_versions(self, wanted: Iterable[tuple[str, int]]) -> list[Event[Fact]]:
        streams, versions = list(zip(*wanted, strict=True)) or ((), ())
        rows = await self.pool.fetch(
            f"""{SELECT_LAZY} JOIN unnest($1::text[], $2::int[]) AS wanted(stream, version)
                USING (stream, version) ORDER BY position""",
            *(streams, versions),
        )
        return [LazyEvent(*row) for row in rows]

    async def history(self, fact: type[F], *path: object, until: int = END) -> list[Event[F]]:
        """One stream, oldest first."""
        query = f"{SELECT_LAZY} WHERE stream = $1 AND position <= $2 ORDER BY version"
        rows = await self.pool.fetch(query, fact.stream(*path), until)
        return cast(list[Event[F]], [LazyEvent(*row) for row in rows])

    async def latest(self, fact: type[F], *path: object, until: int = END) -> list[Event[F]]:
        """The latest event of each stream at or under the path, by stream name. No void one."""
        rows = await self.pool.fetch(
            f"""{SELECT} WHERE position = ANY(ARRAY(
                    SELECT max(position) FROM events
                    WHERE (stream = $1 OR stream > $1 || '/' AND stream < $1 || '0')
                      AND position <= $2
                    GROUP BY stream))
                ORDER BY stream""",
            fact.stream(*path),
            until,
        )
        return cast(list[Event[F]], [each for each in decode_rows(rows) if not each.is_void])
