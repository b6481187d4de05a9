"""Console sessions, and the files that they have previewed."""

import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta

from railcst.access.tokens import VALID, Holder, digest, holder_of
from railcst.eventlog.database import Pool
from railcst.formats import File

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


async def hold(pool: Pool, secret: str, files: Sequence[File]) -> str:
    """Replaces what the session held before, and gives the upload's name."""
    upload, session = secrets.token_hex(16), digest(secret)
    rows = [(session, upload, number, f.name, f.content) for number, f in enumerate(files)]
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("DELETE FROM uploads WHERE session = $1", session)
        await connection.executemany("INSERT INTO uploads VALUES ($1, $2, $3, $4, $5)", rows)
    return upload


async def held(pool: Pool, secret: str, upload: str) -> list[File]:
    query = "SELECT name, content FROM uploads WHERE session = $1 AND upload = $2 ORDER BY number"
    return [File(*row) for row in await pool.fetch(query, digest(secret), upload)]
