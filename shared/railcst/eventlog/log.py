"""The append-only log."""

import asyncio
import hashlib
from collections.abc import AsyncIterator, Callable, Iterable, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from typing import Self, cast

import asyncpg

from railcst.events import Event, Fact, Request
from railcst.events.envelope import PROCEDURE_VERSION

from .database import Connection, Pool, open_pool
from .listener import AppendListener
from .reading import SELECT, LogReader, decode_rows
from .recent import Recent
from .tail import Follower, Tail

_Waiting = tuple[Sequence[Event[Fact]], asyncio.Future[None]]
_FULL_COMMIT = 200
"""A group of so many events is sent at once, while the one before it still commits."""


class ConflictError(Exception):
    """The log already has that id, or that version of that stream."""


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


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
    for first in decode_rows(await connection.fetch(f"{SELECT} WHERE position = 1")):
        return first.procedure_version if isinstance(first.data, Request) else first.begun_under
    return PROCEDURE_VERSION


async def has_steps(connection: Connection | Pool) -> bool:
    """A log that records only who may act is still empty."""
    query = "SELECT EXISTS (SELECT FROM events WHERE stream > 'request/' AND stream < 'request0')"
    return bool(await connection.fetchval(query))


class EventLog(LogReader):
    def __init__(self, pool: Pool, url: str) -> None:
        super().__init__(pool)
        self.url, self.recent = url, Recent()
        self.listener = AppendListener(url, self.recent)
        self._follower = Follower(self.recent)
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

    async def tail(self) -> Tail:
        return await self._follower.tail(self.pool)

    async def append(self, events: Sequence[Event[Fact]], files: Sequence[bytes] = ()) -> None:
        """Durable on return, all or nothing. Raises ConflictError."""
        self.listener.expect(events)
        if files:
            await append_in(self.pool, events, files)
            self.listener.committed(events)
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
        query = f"{SELECT} WHERE position > $1 AND stream LIKE 'request/%' AND version = 1"
        async with self.pool.acquire() as connection, connection.transaction():
            # Before the lock, and again under it: an erasure may come in between.
            await store_files(connection, files)
            await connection.execute("SELECT lock_log()")
            check(cast(list[Event[Request]], decode_rows(await connection.fetch(query, position))))
            self.listener.expect(events)
            await append_in(connection, events, files)
        self.listener.committed(events)

    async def _write_waiting(self) -> None:
        # Appends queue for one lock anyway, so those that wait together share one commit.
        while self._waiting:
            group, self._waiting = self._waiting, []
            await self._write(group)
            await asyncio.sleep(0)  # Lets the writers just released join the next group.

    async def _write(self, group: list[_Waiting]) -> None:
        failure, together = None, [event for events, _ in group for event in events]
        try:
            await append_in(self.pool, together)
            self.listener.committed(together)
        except Exception as error:
            failure = error
        if isinstance(failure, ConflictError | asyncpg.DataError) and len(group) > 1:
            for one in group:  # One writer's fault must not fail the others.
                await self._write([one])
            return
        for done in (done for _, done in group if not done.cancelled()):
            done.set_exception(failure) if failure else done.set_result(None)
