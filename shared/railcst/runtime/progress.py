"""How far each service has come, and what it had to park."""

import asyncio
from dataclasses import dataclass
from datetime import datetime

from railcst.eventlog.database import Connection, Pool
from railcst.events import Request
from railcst.events.subscriptions import FEEDS_RESULTS
from railcst.text import say

PARKED = "request.parked_ahead"


@dataclass(frozen=True)
class Lag:
    service: str
    waiting: int
    parked: int


@dataclass(frozen=True)
class Status:
    head: int
    relayed: int
    services: tuple[Lag, ...]
    settled: bool
    """Every subscriber has handled every event."""


@dataclass(frozen=True)
class Parked:
    id: int
    service: str
    position: int | None
    origin: str | None
    error: str
    time: datetime


async def status(pool: Pool) -> Status:
    # One statement, so one snapshot: an event and what it causes are never both missed.
    rows = await pool.fetch(
        """SELECT s.service,
                  (SELECT count(*) FROM unhandled u WHERE u.service = s.service AND NOT parked),
                  (SELECT count(*) FROM parked p WHERE p.service = s.service),
                  (SELECT coalesce(max(position), 0) FROM events) AS head,
                  (SELECT max(position) FROM relay_cursor) AS relayed,
                  EXISTS (SELECT FROM parked WHERE position IS NOT NULL) AS stuck
           FROM (SELECT service FROM subscribers UNION SELECT service FROM parked) s
           ORDER BY s.service"""
    )
    services = tuple(Lag(row[0], row[1], row[2]) for row in rows)
    settled = not rows[0]["stuck"] and not any(each.waiting for each in services)
    return Status(rows[0]["head"], rows[0]["relayed"], services, settled)


@dataclass(frozen=True)
class Moment:
    head: int
    settled: int
    """Up to here every event is handled or parked, so all that follows from it is in the log."""


async def moment(pool: Connection | Pool) -> Moment:
    (row,) = await pool.fetch(
        """SELECT coalesce(max(position), 0),
                  (SELECT min(position) - 1 FROM unhandled WHERE NOT parked)
           FROM events"""
    )
    return Moment(row[0], row[0] if row[1] is None else row[1])


async def wait_until_idle(pool: Pool, seconds: float = 120) -> Status:
    """Until all is handled or parked. Raises TimeoutError."""
    async with asyncio.timeout(seconds):
        while True:
            # Counting costs more than finding one, and would slow those whom we wait for.
            if not await pool.fetchval("SELECT true FROM unhandled WHERE NOT parked LIMIT 1"):
                now = await status(pool)
                if not any(each.waiting for each in now.services):
                    return now
            await asyncio.sleep(0.03)


def parked_ahead(position: int, service: str) -> str:
    """Why a request that waits for the log to settle is refused."""
    return say(PARKED, position=position, service=service)


async def blocked(pool: Pool) -> str | None:
    """Why such a request would be refused now, if it would."""
    row = await pool.fetchrow(
        """SELECT position, service FROM unhandled
           WHERE parked AND service = ANY($1) AND type <> ALL($2) LIMIT 1""",
        *(FEEDS_RESULTS, Request.kinds()),
    )
    return parked_ahead(*row) if row else None


async def move_on(pool: Pool, service: str) -> int:
    """Past the events that are not for the service, so that no query walks them. Gives the head."""
    head: int = await pool.fetchval(
        """WITH log AS (SELECT coalesce(max(position), 0) AS head FROM events),
                moved AS (
                    UPDATE subscribers s SET position = head FROM log
                    WHERE service = $1 AND position < head AND NOT EXISTS (
                        SELECT FROM unhandled u WHERE u.service = $1 AND u.position > s.position))
           SELECT head FROM log""",
        service,
    )
    return head


async def park(
    connection: Connection | Pool,
    service: str,
    error: str,
    time: datetime,
    *,
    position: int | None = None,
    origin: str | None = None,
) -> None:
    await connection.execute(
        """INSERT INTO parked (service, position, origin, error, time) SELECT $1, $2, $3, $4, $5
           WHERE $2::bigint IS NULL
              OR EXISTS (SELECT FROM unhandled WHERE service = $1 AND position = $2)
           ON CONFLICT DO NOTHING""",
        service,
        position,
        origin,
        error[:1000].encode("ascii", "backslashreplace").decode().replace("\0", r"\0"),
        time,
    )


async def parked(pool: Pool) -> list[Parked]:
    query = "SELECT id, service, position, origin, error, time FROM parked ORDER BY id"
    return [Parked(*row) for row in await pool.fetch(query)]


async def retry(pool: Pool, parked_id: int) -> Parked | None:
    """Frees an event to be handled. A message that is no event is only taken off the list."""
    row = await pool.fetchrow(
        "DELETE FROM parked WHERE id = $1 RETURNING id, service, position, origin, error, time",
        parked_id,
    )
    return Parked(*row) if row else None
