"""The feed of notices, and the endpoints that it is sent to."""

import secrets
from base64 import b64encode
from dataclasses import dataclass
from datetime import datetime

from railcst.eventlog.database import Pool
from railcst.events import Actor

from .gate import is_notice_for
from .tokens import VALID, Holder

IS_ACTIVE = f"NOT ended AND (token IS NULL OR token IN (SELECT id FROM ({VALID}) valid))"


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


async def feed(
    pool: Pool, reader: Actor, after: int, until: int, limit: int
) -> list[tuple[int, bytes]]:
    rows = await pool.fetch(
        f"""SELECT position, body FROM events
            WHERE {is_notice_for("$1::text", "$2::text")} AND position > $3 AND position <= $4
            ORDER BY position LIMIT $5""",
        *(reader.role, reader.state, after, until, limit),
    )
    return [(row[0], row[1]) for row in rows]


async def register(pool: Pool, holder: Holder, url: str, after: int) -> tuple[str, str]:
    """The new endpoint's id and secret."""
    name, secret = secrets.token_hex(6), "whsec_" + b64encode(secrets.token_bytes(32)).decode()
    owner = holder.actor
    await pool.execute(
        """INSERT INTO webhooks (id, url, secret, token, owner, role, state, position)
           VALUES ($1, $2, $3, $4, $5, $6, $7, $8)""",
        *(name, url, secret, holder.token, str(owner), owner.role, owner.state, after),
    )
    return name, secret


async def list_webhooks(pool: Pool, now: datetime) -> list[Webhook]:
    query = f"SELECT id, url, owner, position, failures, {IS_ACTIVE} FROM webhooks ORDER BY url, id"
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
