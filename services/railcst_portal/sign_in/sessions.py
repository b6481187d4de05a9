"""Console sessions."""

import secrets
from datetime import datetime, timedelta

from railcst.access.tokens import VALID, Holder, digest, holder_of
from railcst.eventlog.database import Pool

LIFETIME = timedelta(hours=12)


async def begin(pool: Pool, holder: Holder, now: datetime) -> str:
    secret = secrets.token_urlsafe(32)
    await pool.execute("DELETE FROM sessions WHERE expires <= $1", now)
    query = "INSERT INTO sessions VALUES ($1, $2, $3)"
    await pool.execute(query, digest(secret), holder.token, now + LIFETIME)
    return secret


async def holder(pool: Pool, secret: str, now: datetime) -> Holder | None:
    query = f"{VALID} AND id = (SELECT token FROM sessions WHERE sha256 = $2 AND expires > $1)"
    return holder_of(await pool.fetchrow(query, now, digest(secret)), "session")


async def end(pool: Pool, secret: str) -> None:
    await pool.execute("DELETE FROM sessions WHERE sha256 = $1", digest(secret))
