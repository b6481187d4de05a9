"""The append-only log."""

import asyncio
import hashlib
from collections.abc import AsyncIterator, Callable, Iterable, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from datetime import datetime
from typing import Self, TypeVar, cast

import asyncpg

from railcst.events import Event, Fact, Request, decode
from railcst.events.envelope import PROCEDURE_VERSION, LazyEvent

from .database import Connection, Pool, open_pool
from .listener import AppendListener

F = TypeVar("F", bound=Fact)
_Waiting = tuple[Sequence[Event[Fact]], asyncio.Future[None]]
END = 2**62
"""A position past every event."""
_FULL_COMMIT = 200
"""A group of so many events is sent at once, while the one before it still commits."""
_SELECT = "SELECT body, position, type FROM events"
SELECT_LAZY = "SELECT body, position, type, id::text, stream, version, key, time FROM events"


class ConflictError(Exception):
    """The log already has that id, or that version of that stream."""


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def decode_rows(rows: Iterable[asyncpg.Record]) -> list[Event[Fact]]:
    return [decode(row[0], row[1], row[2]) for row in rows]


def columns_of(events: Sequence[Event[Fact]]) -> list[tuple[object, ...]]:
    """The arguments of the SQL function `append_events`."""
    rows = ((e.id, e.stream, e.version, e.type, e.key, e.time, e.body) for e in events)
    return list(zip(*rows, strict=True)) or [()] * 7


def number(events: Sequence[Event[Fact]], head: int) -> None:
    for position, event in enumerate(events, head + 1):
        event.position = position


async def append_in(
    connection: Connection | Pool, events: Sequence[Event[Fact]], files: Iterable[bytes] = ()
) -> None:
    """Appends within the caller's transaction, if there is one, and numbers the events."""
    try:
        query, values = "SELECT append_events($1, $2, $3, $4, $5, $6, $7)", columns_of(events)
        if stored := _by_hash(files):
            alone = isinstance(connection, asyncpg.Pool)
            query = "CALL store_request" if alone else "SELECT append_with_files"
            query += "($1, $2, $3, $4, $5, $6, $7, $8, $9)"
            values = [*zip(*stored, strict=True), *values]
        number(events, await connection.fetchval(query, *values))
    except asyncpg.UniqueViolationError as error:
        raise ConflictError(error.detail) from None


def _by_hash(contents: Iterable[bytes]) -> list[tuple[str, bytes]]:
    """In one order, so that two submissions of the same files cannot deadlock."""
    return sorted({sha256(content): content for content in contents}.items())


async def store_files(connection: Connection, contents: Iterable[bytes]) -> None:
    query = "INSERT INTO files VALUES ($1, $2) ON CONFLICT DO NOTHING"
    await connection.executemany(query, _by_hash(contents))


async def fetch_files(connection: Connection | Pool, hashes: Iterable[str]) -> Mapping[str, bytes]:
    query = "SELECT sha256, content FROM files WHERE sha256 = ANY($1)"
    return {row[0]: row[1] for row in await connection.fetch(query, list(hashes))}


async def wait_for_standby(connection: Connection | Pool) -> None:
    """A commit whose wait for a synchronous standby was cut short is visible, but not safe yet."""
    await connection.execute("SELECT pg_logical_emit_message(true, 'railcst', '')")


async def begun_under(connection: Connection | Pool) -> int:
    """The procedure version of the log's beginning."""
    for first in decode_rows(await connection.fetch(f"{_SELECT} WHERE position = 1")):
        return first.procedure_version if isinstance(first.data, Request) else first.begun_under
    return PROCEDURE_VERSION


async def has_steps(connection: Connection | Pool) -> bool:
    """A log that records only who may act is still empty."""
    query = "SELECT EXISTS (SELECT FROM events WHERE stream > 'request/' AND stream < 'request0')"
    return bool(await connection.fetchval(query))


class EventLog:
    def __init__(self, pool: Pool, url: str) -> None:
        self.pool, self.url, self.listener = pool, url, AppendListener(url)
        self._waiting: list[_Waiting] = []
        self._writer: asyncio.Task[None] | None = None
        self._full: set[asyncio.Task[None]] = set()

    @classmethod
    @asynccontextmanager
    async def open(cls, url: str, pool_size: int = 10) -> AsyncIterator[Self]:
        log = cls(await open_pool(url, pool_size), url)
        try:
            yield log
        finally:
            await log.listener.close()
            try:
                with suppress(TimeoutError):
                    await asyncio.wait_for(log.pool.close(), 2)
            finally:
                log.pool.terminate()

    async def append(self, events: Sequence[Event[Fact]], files: Sequence[bytes] = ()) -> None:
        """Durable on return, all or nothing. Raises ConflictError."""
        if files:
            await append_in(self.pool, events, files)
            self.listener.announce()
            return
        done = asyncio.get_running_loop().create_future()
        self._waiting.append((events, done))
        if sum(len(each) for each, _ in self._waiting) >= _FULL_COMMIT:
            group, self._waiting = self._waiting, []
            self._full.add(task := asyncio.create_task(self._write(group)))
            task.add_done_callback(self._full.discard)
        elif self._writer is None or self._writer.done():
            self._writer = asyncio.create_task(self._write_waiting())
        await done

    async def append_after(
        self,
        position: int,
        check: Callable[[Sequence[Event[Request]]], None],
        events: Sequence[Event[Fact]],
        files: Sequence[bytes] = (),
    ) -> None:
        """The same, unless `check` raises at the requests that have come since `position`."""
        query = f"{_SELECT} WHERE position > $1 AND stream LIKE 'request/%' AND version = 1"
        async with self.pool.acquire() as connection, connection.transaction():
            # Before the lock, and again under it: an erasure may come in between.
            await store_files(connection, files)
            await connection.execute("SELECT lock_log()")
            check(cast(list[Event[Request]], decode_rows(await connection.fetch(query, position))))
            await append_in(connection, events, files)
        self.listener.announce()

    async def _write_waiting(self) -> None:
        # Appends queue for one lock anyway, so those that wait together share one commit.
        while self._waiting:
            group, self._waiting = self._waiting, []
            await self._write(group)
            await asyncio.sleep(0)  # Lets the writers just released join the next group.

    async def _write(self, group: list[_Waiting]) -> None:
        failure = None
        try:
            await append_in(self.pool, [event for events, _ in group for event in events])
        except Exception as error:
            failure = error
        if isinstance(failure, ConflictError | asyncpg.DataError) and len(group) > 1:
            for one in group:  # One writer's fault must not fail the others.
                await self._write([one])
            return
        self.listener.announce()
        for done in (done for _, done in group if not done.cancelled()):
            done.set_exception(failure) if failure else done.set_result(None)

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
        query = f"{_SELECT} WHERE position > $1 AND position <= $2 ORDER BY position"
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
            f"""{_SELECT} WHERE position = ANY(ARRAY(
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
        query = f"{_SELECT} WHERE id = ANY($1) ORDER BY position"
        return decode_rows(await self.pool.fetch(query, list(ids)))

    async def at_version(self, stream: str, version: int) -> Event[Fact] | None:
        query = f"{_SELECT} WHERE stream = $1 AND version = $2"
        row = await self.pool.fetchrow(query, stream, version)
        return decode(*row) if row else None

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
            f"""{_SELECT} WHERE position = ANY(ARRAY(
                    SELECT max(position) FROM events
                    WHERE (stream = $1 OR stream > $1 || '/' AND stream < $1 || '0')
                      AND position <= $2
                    GROUP BY stream))
                ORDER BY stream""",
            fact.stream(*path),
            until,
        )
        return cast(list[Event[F]], [each for each in decode_rows(rows) if not each.is_void])
