"""The runtime that every deciding service shares.

A turn is decided with no lock. One call then checks that it still stands, and stores it.
"""

import asyncio
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from typing import cast

import asyncpg
import structlog

from railcst.clock import Clock, system_clock
from railcst.deciding import Decider, Deciders, RefusedError, Turn
from railcst.eventlog.database import UNAVAILABLE, Connection, Pool
from railcst.eventlog.log import EventLog, fetch_files
from railcst.eventlog.reading import END
from railcst.eventlog.recent import leaf_of
from railcst.events import KINDS, Event, Fact, Request, decode
from railcst.events.subscriptions import FEEDS_RESULTS, kinds_of

from . import progress, threads
from .replica import BATCH, Replica
from .stored_history import StoredHistory

logger = structlog.get_logger()


class _HandlerError(Exception):
    def __init__(self, positions: list[int]) -> None:
        self.positions = positions


@contextmanager
def _blaming(positions: list[int]) -> Iterator[None]:
    try:
        yield
    except UNAVAILABLE:
        raise
    except Exception as error:
        raise _HandlerError(positions) from error


def _is_request(kind: str) -> bool:
    return issubclass(KINDS.get(kind, Fact), Request)


def _waits(kind: str) -> bool:
    return bool(getattr(KINDS.get(kind), "waits_until_settled", False))


def _ready(events: Sequence[Event[Fact]]) -> list[Event[Fact]]:
    """The facts, and the requests ahead of the first that must wait for the log to settle."""
    first = next((each.position for each in events if _waits(each.type)), END)
    return [each for each in events if each.position < first or not _is_request(each.type)]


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
        self._kinds, self._replica = set(kinds_of(decider.name)), Replica(decider.name, log)
        self._busy = asyncio.Lock()
        self._held_up_to = 0
        self._ticked: tuple[int, str, date] | None = None
        self._held = asyncio.Event()
        self._logger = logger.bind(service=decider.name)

    async def receive(self, messages: Mapping[int, bytes]) -> None:
        """As `catch_up`, to the last of these positions; in one trip if the bytes are at hand."""
        async with self._busy:
            up_to = max(messages)
            if up_to <= self._replica.position:
                return
            # Whatever goes wrong here is dealt with below, on the log's own bytes.
            with suppress(_HandlerError, ValueError, *UNAVAILABLE):
                events = self._at_hand(messages, up_to)
                if events and await self._take_turn(events):
                    return
            await self._catch_up(up_to)

    def _at_hand(self, messages: Mapping[int, bytes], up_to: int) -> list[Event[Fact]]:
        """All of the service's next events, or none.

        A message counts only if the database has announced its hash, so no forged one is decoded.
        """
        if self._held_up_to or not self._replica.is_alone:
            return []
        events = []
        for position in range(self._replica.position + 1, up_to + 1):
            heard = self._log.recent.at(position)
            if heard is None:
                return []
            if heard.type not in self._kinds:
                continue
            body = messages.get(position, b"")
            if _waits(heard.type) or not (heard.event or leaf_of(body) == heard.leaf):
                return []
            events.append(
                heard.event or self._log.recent.shared(decode(body, position, heard.type))
            )
        return events

    async def catch_up(self, up_to: int = END) -> int:
        """Reads from the log, and handles, every event up to there and all that are set aside.

        Afterwards each is handled, parked, or held until the log settles (see `keep_time`).
        Gives the number that it handled.
        """
        async with self._busy:
            return await self._catch_up(up_to)

    async def _catch_up(self, up_to: int) -> int:
        up_to, self._held_up_to = max(up_to, self._held_up_to), 0
        limit, failures, outages, handled = BATCH, Counter[int](), 0, 0
        while True:
            try:
                unhandled = await self._replica.read(up_to)
                try:
                    taken = await self._handle_next(unhandled, limit) if unhandled else 0
                except _HandlerError as error:
                    limit = 1  # One at a time from here on, to find the event at fault.
                    if len(error.positions) == 1:
                        await self._failed(error, failures)
                    continue
            except UNAVAILABLE as error:
                self._logger.warning("database unavailable", error=repr(error))
                await asyncio.sleep(min(self._retry_seconds * 2**outages, 2))
                outages = min(outages + 1, 10)
                continue
            handled += taken
            if self._held_up_to or taken == len(unhandled) < BATCH:
                return handled

    async def _failed(self, error: _HandlerError, failures: Counter[int]) -> None:
        (position,) = error.positions
        failures[position] += 1
        attempt = failures[position]
        self._logger.error("handler failed", position=position, attempt=attempt, exc_info=error)
        if attempt < self._attempts:
            await asyncio.sleep(self._retry_seconds * 2 ** (attempt - 1))
        else:
            cause, now = repr(error.__cause__), self._clock()
            await progress.park(self._log.pool, self.decider.name, cause, now, position=position)

    async def _handle_next(self, unhandled: list[Event[Fact]], limit: int) -> int:
        """Gives the number of events handled."""
        if ready := _ready(unhandled)[:limit]:
            passed = {each.position for each in unhandled if each.position < ready[-1].position}
            held = list(passed - {each.position for each in ready})
            return len(ready) if await self._take_turn(ready, held) else 0
        events = unhandled[:1]
        # Under the locks, as a stream of other steps could overtake it for ever otherwise.
        async with self._log.pool.acquire() as connection, connection.transaction():
            blocker = await self._unsettled(connection, events[0].position)
            if blocker and not blocker["parked"]:
                self._held_up_to = unhandled[-1].position
                self._held.set()
                return 0
            turn = await self._decide_and_commit(connection, events, (), blocker)
        if turn is None:
            return 0
        self._committed(turn, events)
        return 1

    async def _unsettled(self, connection: Connection, position: int) -> asyncpg.Record | None:
        """An event that a result still lacks. If there is none, none can come until commit."""
        own_row = "SELECT FROM subscribers WHERE service = $1 FOR UPDATE"
        await connection.execute(own_row, self.decider.name)
        await connection.execute("SELECT lock_log()")
        return await connection.fetchrow(
            """SELECT service, position, parked FROM unhandled
               WHERE service = ANY($1) AND (type <> ALL($2) OR position < $3 AND NOT parked)
               ORDER BY parked DESC LIMIT 1""",
            *(FEEDS_RESULTS, Request.kinds(), position),
        )

    async def _take_turn(self, events: list[Event[Fact]], held: Sequence[int] = ()) -> bool:
        if turn := await self._decide_and_commit(self._log.pool, events, held):
            self._committed(turn, events)
        return turn is not None

    async def _decide_and_commit(
        self,
        database: Connection | Pool,
        events: list[Event[Fact]],
        held: Sequence[int],
        blocker: asyncpg.Record | None = None,
    ) -> Turn | None:
        """None if the turn does not stand."""
        with _blaming([each.position for each in events]):
            requests = (cast(Request, each.data) for each in events if _is_request(each.type))
            hashes = [file.sha256 for each in requests for file in each.stored]
            files = await fetch_files(database, hashes) if hashes else {}
            turn = Turn(self.decider, self._replica.ledger.copy(), self._clock(), files)
            turn.history = StoredHistory(database)
            if blocker:
                cause = progress.parked_ahead(blocker["position"], blocker["service"])
                turn.refuse(cast(Event[Request], events[0]), RefusedError(cause))
            else:
                await threads.run(lambda: turn.handle(events), is_light=threads.are_light(events))
            stands = await self._replica.commit(database, turn, events, held, events[-1].position)
        return turn if stands else None

    def _committed(self, turn: Turn, handled: list[Event[Fact]]) -> None:
        self._replica.advance(turn, handled)
        self._log.listener.committed(turn.events)
        taken, added = (Counter(e.correlation for e in each) for each in (handled, turn.events))
        for correlation in taken | added:
            self._logger.info(
                "handled",
                correlation_id=correlation,
                events=taken[correlation],
                appended=added[correlation],
            )

    async def keep_time(self) -> None:
        """For ever: takes up held requests again, and lets the decider see the clock."""
        pause = 0.01
        while True:
            if self._held_up_to:
                await asyncio.sleep(pause)
                pause = min(pause * 1.5, 0.5)
                await self.catch_up(0)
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
        replica, now = self._replica, self._clock()
        async with self._busy:
            # What came in time is not late because we were slow to read it.
            if await replica.read(END):
                return
            if self._ticked == (replica.revision, replica.server, now.date()):
                return
            turn = Turn(self.decider, replica.ledger.copy(), now)
            turn.tick()
            if not turn.events:
                self._ticked = replica.revision, replica.server, now.date()
            elif await replica.commit(self._log.pool, turn, (), (), END):
                self._committed(turn, [])


async def catch_up(log: EventLog, deciders: Deciders, clock: Clock) -> None:
    """Does the services' work here, with no broker, until none is left."""
    runners = [Runner(decider, log, clock) for decider in deciders.values()]
    while any(each.waiting for each in (await progress.status(log.pool)).services):
        for runner in runners:
            await runner.catch_up()
    for name in deciders:
        await progress.move_on(log.pool, name)
