"""The feed of notices, and the endpoints that it is sent to."""

import secrets
from base64 import b64encode
from dataclasses import dataclass
from datetime import datetime

from railcst.events.notices import FOR_ALL

from .database import Pool
from .tokens import VALID, Holder

_NOTICE = "stream > 'notice/' AND stream < 'notice0'"
_ACTIVE = f"NOT ended AND (token IS NULL OR token IN (SELECT id FROM ({VALID}) valid))"
_GONE = 410


@dataclass(frozen=True)
class Webhook:
    id: str
    url: str
    owner: str
    position: int
    failures: int
    active: bool
    """False once it is removed, has answered 410, or its token has ended."""


@dataclass(frozen=True)
class Delivery:
    number: int
    position: int
    attempt: int
    time: datetime
    outcome: str
    """`delivered`, `failed` (it will be tried again) or `given_up`."""
    status: int | None
    error: str


@dataclass(frozen=True)
class Errand:
    webhook: str
    url: str
    secret: str
    attempt: int
    position: int
    notice: str
    body: bytes


async def feed(
    pool: Pool, state: str | None, after: int, until: int, limit: int
) -> list[tuple[int, bytes]]:
    rows = await pool.fetch(
        f"""SELECT position, body FROM events
            WHERE {_NOTICE} AND position > $2 AND position <= $3
              AND ($1::text IS NULL OR key IN ($1, '{FOR_ALL}'))
            ORDER BY position LIMIT $4""",
        *(state, after, until, limit),
    )
    return [(row[0], row[1]) for row in rows]


async def register(pool: Pool, holder: Holder, url: str, after: int) -> tuple[str, str]:
    """The new endpoint's id and secret."""
    name, secret = secrets.token_hex(6), "whsec_" + b64encode(secrets.token_bytes(32)).decode()
    await pool.execute(
        "INSERT INTO webhooks VALUES ($1, $2, $3, $4, $5, $6, $7)",
        *(name, url, secret, holder.token, str(holder.actor), holder.actor.state, after),
    )
    return name, secret


async def list_webhooks(pool: Pool, now: datetime) -> list[Webhook]:
    query = f"SELECT id, url, owner, position, failures, {_ACTIVE} FROM webhooks ORDER BY url, id"
    return [Webhook(*row) for row in await pool.fetch(query, now)]


async def remove(pool: Pool, webhook: str) -> None:
    await pool.execute("UPDATE webhooks SET ended = true, secret = '' WHERE id = $1", webhook)


async def deliveries(pool: Pool, webhook: str, before: int, limit: int) -> list[Delivery]:
    rows = await pool.fetch(
        """SELECT number, position, attempt, time, outcome, status, error FROM deliveries
           WHERE webhook = $1 AND number < $2 ORDER BY number DESC LIMIT $3""",
        *(webhook, before, limit),
    )
    return [Delivery(*row) for row in rows]


async def claim(pool: Pool, now: datetime, lease: float, only: str | None = None) -> list[Errand]:
    """The next notice of each endpoint that is due. No other replica gets it during the lease."""
    rows = await pool.fetch(
        f"""WITH due AS (
                SELECT w.id, e.position, e.id::text AS notice, e.body
                FROM webhooks w CROSS JOIN LATERAL (
                    SELECT position, id, body FROM events
                    WHERE {_NOTICE} AND position > w.position
                      AND (w.state IS NULL OR key IN (w.state, '{FOR_ALL}'))
                    ORDER BY position LIMIT 1) e
                WHERE {_ACTIVE} AND not_before <= now() AND w.id = coalesce($3, w.id)
                FOR UPDATE OF w SKIP LOCKED)
            UPDATE webhooks w SET not_before = now() + make_interval(secs => $2) FROM due
            WHERE w.id = due.id
            RETURNING w.id, url, secret, failures + 1, due.position, notice, body""",
        *(now, lease, only),
    )
    return [Errand(*row) for row in rows]


async def record(
    pool: Pool, errand: Errand, time: datetime, status: int | None, error: str, pause: float | None
) -> None:
    """With `pause`, the same notice is tried again after it."""
    again = pause is not None and status != _GONE
    outcome = "failed" if again else "given_up" if error else "delivered"
    await pool.execute(
        """WITH noted AS (
               INSERT INTO deliveries (webhook, position, attempt, time, outcome, status, error)
               VALUES ($1, $2, $3, $4, $5, $6, $7))
           UPDATE webhooks SET position = CASE WHEN $8 THEN position ELSE $2 END,
                               failures = CASE WHEN $8 THEN $3 ELSE 0 END,
                               not_before = now() + make_interval(secs => $9),
                               ended = ended OR $10
           WHERE id = $1 AND position < $2""",
        *(errand.webhook, errand.position, errand.attempt, time, outcome, status, error),
        *(again, pause or 0, status == _GONE),
    )
