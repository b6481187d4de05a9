"""Waking those who wait for the log to grow."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import suppress
from typing import TypeVar

import asyncpg

from railcst.events import Event, Fact

from .database import UNAVAILABLE, connect
from .recent import Recent, leaf_of

T = TypeVar("T")


class AppendListener:
    """Only a hint: every waiter has a timeout, so a lost notification costs time, not events."""

    def __init__(self, url: str, recent: Recent) -> None:
        self._url, self._recent = url, recent
        self._marks: dict[str | None, asyncio.Event] = {}
        self._listener: asyncio.Task[None] | None = None

    def start(self) -> None:
        self._listener = self._listener or asyncio.create_task(self._listen())

    def expect(self, events: Sequence[Event[Fact]]) -> None:
        """Before this process appends them."""
        if self._listener:
            self._recent.expect(events)

    def committed(self, events: Sequence[Event[Fact]]) -> None:
        """By this process."""
        if self._listener:
            self._hear((each.position, each.type, leaf_of(each.body)) for each in events)

    def _hear(self, events: Iterable[tuple[int, str, bytes]]) -> None:
        news = {kind for position, kind, leaf in events if self._recent.add(position, kind, leaf)}
        for kind in (None, *news) if news else ():
            if mark := self._marks.pop(kind, None):
                mark.set()

    def _notified(self, _connection: object, _pid: int, _channel: str, payload: object) -> None:
        """The payload is the log's new end; then, if they are few, the events' types and leaves."""
        end, *named = str(payload).split(" ")
        if not named:
            self._recent.end = max(self._recent.end, int(end or 0))
            self._wake_all()
            return
        kinds, leaves = (each.split(",") for each in named)
        positions = range(int(end) - len(kinds) + 1, int(end) + 1)
        hashes = (bytes.fromhex(each.removeprefix("\\x")) for each in leaves)
        self._hear(zip(positions, kinds, hashes, strict=True))

    def _wake_all(self) -> None:
        while self._marks:
            self._marks.popitem()[1].set()

    def mark(self, kind: str | None = None) -> asyncio.Event:
        """It is set by the next append, or the next of that type. Take it before reading."""
        self.start()
        return self._marks.setdefault(kind, asyncio.Event())

    @staticmethod
    async def wait(mark: asyncio.Event, seconds: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await mark.wait()

    async def poll(
        self, find: Callable[[], Awaitable[T]], seconds: float, kind: str | None = None
    ) -> T:
        """Asks again as the log grows, until something is found or the time is up."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + seconds
        while True:
            mark = self.mark(kind) if seconds else None
            if (found := await find()) or mark is None or clock() >= deadline:
                return found
            await self.wait(mark, min(1, deadline - clock()))

    async def _listen(self) -> None:
        while True:
            with suppress(*UNAVAILABLE, asyncpg.PostgresError):
                connection = await connect(self._url)
                try:
                    await connection.add_listener("railcst_log", self._notified)
                    self._wake_all()
                    while True:  # Only a query shows a connection that was cut silently.
                        await asyncio.sleep(2)
                        await connection.execute("SELECT 1", timeout=5)
                finally:
                    connection.terminate()
            await asyncio.sleep(0.5)

    async def close(self) -> None:
        if self._listener:
            self._listener.cancel()
            await asyncio.wait([self._listener])
