"""Waking those who wait for the log to grow."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import TypeVar

import asyncpg

from .database import UNAVAILABLE, connect

T = TypeVar("T")


class AppendListener:
    """Only a hint: every waiter has a timeout, so a lost notification costs time, not events."""

    def __init__(self, url: str) -> None:
        self._url = url
        self._next = asyncio.Event()
        self._listener: asyncio.Task[None] | None = None

    def announce(self, *_: object) -> None:
        self._next.set()
        self._next = asyncio.Event()

    def mark(self) -> asyncio.Event:
        """Take this before reading, so that an append during the read is not missed."""
        self._listener = self._listener or asyncio.create_task(self._listen())
        return self._next

    @staticmethod
    async def wait(mark: asyncio.Event, seconds: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await mark.wait()

    async def poll(self, find: Callable[[], Awaitable[T]], seconds: float) -> T:
        """Asks again as the log grows, until something is found or the time is up."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + seconds
        while True:
            mark = self.mark() if seconds else None
            if (found := await find()) or mark is None or clock() >= deadline:
                return found
            await self.wait(mark, min(1, deadline - clock()))

    async def _listen(self) -> None:
        while True:
            with suppress(*UNAVAILABLE, asyncpg.PostgresError):
                connection = await connect(self._url)
                try:
                    await connection.add_listener("railcst_log", self.announce)
                    self.announce()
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
