"""The runtime that every deciding service shares.

One transaction writes "this service handled this event", the new events and the service's state.
"""

import asyncio
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date
from typing import cast

import asyncpg
import structlog

from railcst.clock import Clock, system_clock
from railcst.deciding import Decider, Deciders, Ledger, RefusedError, Turn
from railcst.eventlog.database import UNAVAILABLE, Connection
from railcst.eventlog.log import END, EventLog, append_in, decode_rows, fetch_files
from railcst.events import KINDS, Event, Fact, Request
from railcst.events.subscriptions import FEEDS_RESULTS

from . import progress
from .stored_history import StoredHistory

logger = structlog.get_logger()
_BATCH = 1000
_REVISION = """SELECT revision, concat(pg_postmaster_start_time(), '/', tableoid)
               FROM service_revisions WHERE service = $1"""


class _HandlerError(Exception):
    def __init__(self, positions: list[int]) -> None:
        self.positions = positions


def is_request(kind: str) -> bool:
    return issubclass(KINDS.get(kind, Fact), Request)


def _waits(kind: str) -> bool:
    return bool(getattr(KINDS.get(kind), "waits_until_settled", False))


def _ready(rows: Sequence[asyncpg.Record]) -> list[asyncpg.Record]:
    """The facts, and the requests ahead of the first that must wait for the log to settle."""
    first = next((row["position"] for row in rows if _waits(row["type"])), None)
    return [r for r in rows if first is None or r["position"] < first or not is_request(r["type"])]


class Runner:
    def __init__(
        self,
        decider: Decider,
        log: EventLog,
        clock: Clock = system_clock,
        attempts: int = 5,
        retry_seconds: float = 0.1,
    ) -> None:
        self.decider, self._log, self._clock = decider, log, clock
        self._attempts, self._retry_seconds = attempts, retry_seconds
        self._ledger, self._revision, self._server = Ledger(), 0, ""
        self._busy = asyncio.Lock()
        self._held_up_to = 0
        self._ticked: tuple[int, str, date] | None = None
        self._held = asyncio.Event()
        self._logger = logger.bind(service=decider.name)

    async def deliver(self, positions: Collection[int], up_to: int = 0) -> None:
        """Handles these events, and every one up to `up_to`, unless that has been done.

        Afterwards each is handled, parked, or held until the log settles (see `keep_time`).
        """
        async with self._busy:
            up_to, self._held_up_to = max(up_to, self._held_up_to), 0
            limit, failures, outages = _BATCH, dict[int, int](), 0
            while True:
                try:
                    try:
                        if not await self._transact(list(positions), up_to, limit):
                            return
                    except _HandlerError as error:
                        limit = 1  # One at a time from here on, to find the event at fault.
                        if len(error.positions) == 1:
                            await self._failed(error, failures)
                except UNAVAILABLE as error:
                    self._logger.warning("database unavailable", error=repr(error))
                    await asyncio.sleep(min(self._retry_seconds * 2**outages, 2))
                    outages = min(outages + 1, 10)

    async def _failed(self, error: _HandlerError, failures: dict[int, int]) -> None:
        (position,) = error.positions
        failures[position] = attempt = failures.get(position, 0) + 1
        self._logger.error("handler failed", position=position, attempt=attempt, exc_info=error)
        if attempt < self._attempts:
            await asyncio.sleep(self._retry_seconds * 2 ** (attempt - 1))
        else:
            cause, now = repr(error.__cause__), self._clock()
            await progress.park(self._log.pool, self.decider.name, cause, now, position=position)

    async def keep_time(self) -> None:
        """For ever: takes up held requests again, and lets the decider see the clock."""
        pause = 0.01
        while True:
            if self._held_up_to:
                await asyncio.sleep(pause)
                pause = min(pause * 1.5, 0.5)
                await self.deliver(())
                continue
            pause = 0.01
            self._held.clear()
            await self._log.listener.wait(self._held, 1)
            try:
                await self.tick()
            except UNAVAILABLE as error:
                self._logger.warning("database unavailable", error=repr(error))

    async def tick(self) -> None:
        if type(self.decider).tick is Decider.tick:
            return
        name, now = self.decider.name, self._clock()
        async with self._busy, self._log.pool.acquire() as connection:
            ((revision, server),) = await connection.fetch(_REVISION, name)
            if self._ticked == (revision, server, now.date()):
                return
            async with connection.transaction():
                await self._lock(connection)
                # What came in time is not late because we were slow to read it.
                query = "SELECT true FROM unhandled WHERE service = $1 AND NOT parked LIMIT 1"
                if await connection.fetchval(query, name):
                    return
                turn = Turn(self.decider, self._ledger.copy(), now)
                turn.tick()
                if not turn.events:
                    self._ticked = self._revision, self._server, now.date()
                    return
                await self._save(connection, turn, [])
            self._committed(turn, [])

    async def _transact(self, positions: list[int], up_to: int, limit: int) -> bool:
        """One transaction. True if there may be more to do."""
        async with self._log.pool.acquire() as connection:
            async with connection.transaction():
                await self._lock(connection)
                rows = await connection.fetch(
                    # Not a join, for which the planner would walk the whole log.
                    """SELECT body, position, type FROM events WHERE position = ANY(ARRAY(
                           SELECT position FROM unhandled
                           WHERE service = $1 AND NOT parked
                             AND (position IN (SELECT unnest($2::bigint[])) OR position <= $3)
                           ORDER BY position LIMIT $4))
                       ORDER BY position""",
                    *(self.decider.name, positions, up_to, _BATCH),
                )
                if not rows:
                    return False
                taken, blocker = _ready(rows)[:limit], None
                if not taken:
                    taken = rows[:1]
                    blocker = await self._unsettled(connection, rows[0]["position"])
                    if blocker and not blocker["parked"]:
                        self._held_up_to = max(up_to, rows[-1]["position"])
                        self._held.set()
                        return False
                turn, handled = await self._work(connection, taken, blocker)
            self._committed(turn, handled)
        return len(taken) < len(rows) or len(rows) == _BATCH

    async def _lock(self, connection: Connection) -> None:
        """Keeps other replicas out, and catches up with what they did."""
        ((revision, server),) = await connection.fetch(f"{_REVISION} FOR UPDATE", self.decider.name)
        # After a failover or a restore, the same revision may stand for another history.
        if server != self._server or revision < self._revision:
            self._ledger, self._revision, self._server = Ledger(), 0, server
        if revision == self._revision:
            return
        rows = await connection.fetch(
            """SELECT body, position, type FROM events WHERE position = ANY(ARRAY(
                   SELECT position FROM service_state WHERE service = $1 AND revision > $2))""",
            *(self.decider.name, self._revision),
        )
        for event in await asyncio.to_thread(decode_rows, rows):
            self._ledger.evolve(event)
        self._revision = revision

    async def _unsettled(self, connection: Connection, position: int) -> asyncpg.Record | None:
        """An event that a result still lacks. If there is none, none can come until commit."""
        await connection.execute("SELECT lock_log()")
        return await connection.fetchrow(
            """SELECT service, position, parked FROM unhandled
               WHERE service = ANY($1) AND (type <> ALL($2) OR position < $3 AND NOT parked)
               ORDER BY parked DESC LIMIT 1""",
            *(FEEDS_RESULTS, Request.kinds(), position),
        )

    async def _work(
        self, connection: Connection, rows: list[asyncpg.Record], blocker: asyncpg.Record | None
    ) -> tuple[Turn, list[Event[Fact]]]:
        positions = [row["position"] for row in rows]
        try:
            events = (
                decode_rows(rows) if len(rows) < 20 else await asyncio.to_thread(decode_rows, rows)
            )
        except Exception as error:
            raise _HandlerError(positions) from error
        hashes = [f.sha256 for e in events if isinstance(e.data, Request) for f in e.data.stored]
        files = await fetch_files(connection, hashes) if hashes else {}
        try:
            # In a thread, so that a long calculation does not stop Kafka's heartbeats.
            turn = Turn(self.decider, self._ledger.copy(), self._clock(), files)
            turn.history = StoredHistory(connection)
            await asyncio.to_thread(self._decide, turn, events, blocker)
        except UNAVAILABLE:
            raise
        except Exception as error:
            raise _HandlerError(positions) from error
        try:
            await self._save(connection, turn, positions)
        except UNAVAILABLE:
            raise
        except Exception as error:
            raise _HandlerError(positions) from error
        return turn, events

    @staticmethod
    def _decide(turn: Turn, events: list[Event[Fact]], blocker: asyncpg.Record | None) -> None:
        if blocker:
            cause = progress.parked_ahead(blocker["position"], blocker["service"])
            turn.refuse(cast(Event[Request], events[0]), RefusedError(cause))
        else:
            turn.handle(events)

    async def _save(self, connection: Connection, turn: Turn, handled: list[int]) -> None:
        if turn.events:
            await append_in(connection, turn.events)
        state = {event.stream: event.position for event in turn.kept}
        await connection.execute(
            """WITH handled AS (INSERT INTO inbox SELECT $1, unnest($3::bigint[])),
                    state AS (
                        INSERT INTO service_state
                        SELECT $1, unnest($4::text[]), unnest($5::bigint[]), $2
                        ON CONFLICT (service, stream)
                        DO UPDATE SET position = excluded.position, revision = excluded.revision)
               UPDATE service_revisions SET revision = $2 WHERE service = $1""",
            *(self.decider.name, self._revision + 1, handled, list(state), list(state.values())),
        )

    def _committed(self, turn: Turn, handled: list[Event[Fact]]) -> None:
        self._ledger, self._revision = turn.ledger, self._revision + 1
        if turn.events:
            self._log.listener.announce()
        taken, added = (Counter(e.correlation for e in each) for each in (handled, turn.events))
        for correlation in taken | added:
            self._logger.info(
                "handled",
                correlation_id=correlation,
                events=taken[correlation],
                appended=added[correlation],
            )


async def catch_up(log: EventLog, deciders: Deciders, clock: Clock) -> None:
    """Does the services' work here, with no broker, until none is left."""
    runners = [Runner(decider, log, clock) for decider in deciders.values()]
    while any(each.waiting for each in (await progress.status(log.pool)).services):
        for runner in runners:
            await runner.deliver((), END)
    await progress.raise_floors(log.pool)
