"""Which notice each endpoint gets next, and what became of each attempt."""

from dataclasses import dataclass
from datetime import datetime

from railcst.access.gate import is_notice_for
from railcst.access.webhooks import IS_ACTIVE
from railcst.eventlog.database import Pool

_GONE = 410


@dataclass(frozen=True)
class DueDelivery:
    webhook: str
    url: str
    secret: str
    attempt: int
    position: int
    notice: str
    body: bytes


async def claim(
    pool: Pool, now: datetime, lease: float, only: str | None = None
) -> list[DueDelivery]:
    """The next notice of each endpoint that is due. No other replica gets it during the lease."""
    rows = await pool.fetch(
        f"""WITH due AS (
                SELECT w.id, e.position, e.id::text AS notice, e.body
                FROM webhooks w CROSS JOIN LATERAL (
                    SELECT position, id, body FROM events
                    WHERE {is_notice_for("w.role", "w.state")} AND position > w.position
                    ORDER BY position LIMIT 1) e
                WHERE {IS_ACTIVE} AND not_before <= now() AND w.id = coalesce($3, w.id)
                FOR UPDATE OF w SKIP LOCKED)
            UPDATE webhooks w SET not_before = now() + make_interval(secs => $2) FROM due
            WHERE w.id = due.id
            RETURNING w.id, url, secret, failures + 1, due.position, notice, body""",
        *(now, lease, only),
    )
    return [DueDelivery(*row) for row in rows]


async def record(
    pool: Pool,
    due: DueDelivery,
    time: datetime,
    status: int | None,
    error: str,
    pause: float | None,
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
        *(due.webhook, due.position, due.attempt, time, outcome, status, error),
        *(again, pause or 0, status == _GONE),
    )
