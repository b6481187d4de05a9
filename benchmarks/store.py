"""The log against the `eventsourcing` library and raw asyncpg, on one PostgreSQL."""

import asyncio
import statistics
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from urllib.parse import urlsplit

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate

from railcst.clock import system_clock
from railcst.eventlog import EventLog
from railcst.eventlog.migrate import migrate
from railcst.events import Request, new_event
from railcst_cli.embedded.postgres import Postgres

WRITERS, ROUNDS, TEXT = 8, 7, "x" * 500
Work = Callable[[], Awaitable[int]]


class Note(Aggregate):
    def __init__(self, text: str) -> None:
        self.text = text


class OurNote(Request, kind="benchmark.note.v1"):
    """Like theirs: one text, in a stream of its own."""

    topic = "answers"


def library(url: str, *, create: bool = True) -> Application:
    parts = urlsplit(url)
    settings = {
        "DBNAME": "postgres",
        "HOST": parts.hostname,
        "PORT": parts.port,
        "USER": parts.username,
        "PASSWORD": parts.password,
        "POOL_SIZE": WRITERS,
    }
    env = {f"POSTGRES_{name}": str(value) for name, value in settings.items()}
    env["CREATE_TABLE"] = "yes" if create else "no"
    return Application(env | {"PERSISTENCE_MODULE": "eventsourcing.postgres"})


async def _rates(contestants: dict[str, Work]) -> dict[str, float]:
    """Events a second: the median of rounds in which they take turns."""
    rates: dict[str, list[float]] = {name: [] for name in contestants}
    for _ in range(ROUNDS):
        for name, work in contestants.items():
            started = time.perf_counter()
            rates[name].append(await work() / (time.perf_counter() - started))
    return {name: statistics.median(each) for name, each in rates.items()}


class Contest:
    def __init__(self, log: EventLog, app: Application) -> None:
        self.log, self.app = log, app

    def appending(self, calls: int, size: int) -> dict[str, Work]:
        async def ours(log: EventLog) -> None:
            for _ in range(calls):
                notes = (OurNote(reason=TEXT) for _ in range(size))
                await log.append([new_event(note, "bench", system_clock()) for note in notes])

        def theirs(_: int) -> None:
            for _ in range(calls):
                self.app.save(*(Note(TEXT) for _ in range(size)))

        async def raw() -> None:
            for _ in range(calls):
                query = "INSERT INTO raw (body) SELECT unnest($1::bytea[])"
                await self.log.pool.execute(query, [TEXT.encode()] * size)

        async def together(*writers: Awaitable[None]) -> int:
            await asyncio.gather(*writers)
            return WRITERS * calls * size

        async def in_threads() -> int:
            with ThreadPoolExecutor(WRITERS) as threads:
                return len(list(threads.map(theirs, range(WRITERS)))) * calls * size

        return {
            "railcst": lambda: together(*(ours(self.log) for _ in range(WRITERS))),
            "eventsourcing": in_threads,
            "raw asyncpg": lambda: together(*(raw() for _ in range(WRITERS))),
        }

    def reading(self, count: int) -> dict[str, Work]:
        async def ours() -> int:
            return sum([len(await self.log.read(after)) for after in range(0, count, 1000)])

        async def theirs() -> int:
            select, decode = self.app.recorder.select_notifications, self.app.mapper.to_domain_event
            pages = (select(start + 1, 1000) for start in range(0, count, 1000))
            return sum(len([decode(each) for each in page]) for page in pages)

        async def raw() -> int:
            query = "SELECT body FROM raw WHERE position > $1 ORDER BY position LIMIT 1000"
            return sum([len(await self.log.pool.fetch(query, at)) for at in range(0, count, 1000)])

        return {"railcst": ours, "eventsourcing": theirs, "raw asyncpg": raw}


@asynccontextmanager
async def migrated(folder: Path) -> AsyncIterator[str]:
    """The URL of a new database."""
    folder.mkdir()
    database = Postgres(folder)
    try:
        await database.start()
        async with EventLog.open(database.url) as log, log.pool.acquire() as connection:
            await migrate(connection)
            for setting in ("fsync", "synchronous_commit"):
                assert await connection.fetchval(f"SHOW {setting}") == "on"
        yield database.url
    finally:
        database.stop()


async def measure(folder: Path) -> dict[str, float]:
    ratios = {}
    async with (
        migrated(folder / "store") as url,
        EventLog.open(url) as log,
        AsyncExitStack() as stack,
    ):
        await log.pool.execute("CREATE TABLE raw (position bigserial PRIMARY KEY, body bytea)")
        stack.callback((app := library(url)).close)
        contest = Contest(log, app)
        for key, contestants in {
            "append_batch": contest.appending(8, 100),
            "read": contest.reading(30_000),
        }.items():
            rates = await _rates(contestants)
            print(f"{key}, events a second:", "; ".join(f"{n} {r:,.0f}" for n, r in rates.items()))
            ratios[key] = rates["railcst"] / rates["eventsourcing"]
    return ratios
