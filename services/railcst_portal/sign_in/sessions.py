"""Console sessions."""

import secrets
from dataclasses import astuple, dataclass
from datetime import datetime, timedelta

from railcst.access import tokens
from railcst.access.tokens import VALID, Holder, digest, holder_of
from railcst.eventlog.database import Pool

LIFETIME = timedelta(hours=12)


@dataclass(frozen=True, repr=False)
class AtProvider:
    """The provider's own session, in which one of ours began."""

    id_token: str
    sid: str | None
    issued: float


@dataclass(frozen=True)
class Logout:
    """The provider has ended one session, or without `sid` all of an account's."""

    issuer: str
    subject: str | None
    sid: str | None
    issued: float


async def begin(pool: Pool, holder: Holder, now: datetime, at: AtProvider | None = None) -> str:
    secret = secrets.token_urlsafe(32)
    await pool.execute("DELETE FROM sessions WHERE expires <= $1", now)
    query = "INSERT INTO sessions VALUES ($1, $2, $3, $4, $5, $6)"
    about = astuple(at) if at else (None, None, None)
    await pool.execute(query, digest(secret), holder.token, now + LIFETIME, *about)
    return secret


async def holder(pool: Pool, secret: str, now: datetime) -> Holder | None:
    query = f"{VALID} AND id = (SELECT token FROM sessions WHERE sha256 = $2 AND expires > $1)"
    return holder_of(await pool.fetchrow(query, now, digest(secret)), "session")


async def end(pool: Pool, secret: str) -> None:
    await pool.execute("DELETE FROM sessions WHERE sha256 = $1", digest(secret))


async def id_token(pool: Pool, secret: str) -> str | None:
    query = "SELECT id_token FROM sessions WHERE sha256 = $1"
    found: str | None = await pool.fetchval(query, digest(secret))
    return found


async def end_by_provider(pool: Pool, logout: Logout, now: datetime) -> None:
    """None that began later, so a logout token that is sent again does no harm."""
    rows = await pool.fetch(
        """SELECT token FROM sessions s JOIN tokens t ON t.id = token JOIN people p ON p.id = person
           WHERE issuer = $1 AND subject = coalesce($2, subject) AND issued <= $4
           AND ($3::text IS NULL OR sid = $3 OR (sid IS NULL AND $2 IS NOT NULL))""",
        *astuple(logout),
    )
    for row in rows:
        await tokens.revoke(pool, row["token"], now)
        await pool.execute("DELETE FROM sessions WHERE token = $1", row["token"])
