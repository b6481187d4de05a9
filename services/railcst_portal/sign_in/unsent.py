"""What a person has typed and attached, and not yet sent. Nobody else gets it."""

import hmac
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from railcst.access.tokens import Holder, digest, holder_of
from railcst.eventlog.database import Pool
from railcst.formats import File
from railcst.formats.limits import MEGABYTE

from .sessions import LIFETIME

KEPT_FOR = timedelta(days=30)
MOST_FORMS = 50
MOST_BYTES = 60 * MEGABYTE
"""Of one person. Past either limit, their oldest forms go."""
_FORGET = "DELETE FROM unsent_forms WHERE (owner, form) = ($1, $2)"


@dataclass(frozen=True)
class Unsent:
    fields: dict[str, str]
    files: list[File]
    typed: datetime


def owner_of(holder: Holder) -> str:
    """The same with each of a person's tokens and sign-ins."""
    actor = holder.actor
    return (
        f"person/{holder.person}" if holder.person else f"{actor.role}/{actor.state}/{actor.name}"
    )


async def find(pool: Pool, holder: Holder, address: str, now: datetime) -> Unsent | None:
    rows = await pool.fetch(
        """SELECT fields, typed, name, content
           FROM unsent_forms LEFT JOIN uploads USING (owner, form)
           WHERE (owner, form) = ($1, $2) AND typed > $3 ORDER BY number""",
        *(owner_of(holder), digest(address), now - KEPT_FOR),
    )
    if not rows:
        return None
    files = [File(row["name"], row["content"]) for row in rows if row["name"] is not None]
    return Unsent(json.loads(rows[0]["fields"]), files, rows[0]["typed"])


async def keep(
    pool: Pool,
    holder: Holder,
    address: str,
    fields: Mapping[str, str],
    files: Sequence[File],
    now: datetime,
) -> None:
    """Replaces what this person had for the form at that address."""
    owner, form, text = owner_of(holder), digest(address), json.dumps(fields, ensure_ascii=False)
    size = len(text.encode()) + sum(len(each.content) for each in files)
    async with pool.acquire() as connection, connection.transaction():
        # A double click sends the form twice at once.
        await connection.execute("SELECT pg_advisory_xact_lock(hashtextextended($1, 0))", owner)
        await connection.execute(_FORGET, owner, form)
        await connection.execute(
            "INSERT INTO unsent_forms VALUES ($1, $2, $3, $4, $5)", owner, form, text, size, now
        )
        await connection.executemany(
            "INSERT INTO uploads VALUES ($1, $2, $3, $4, $5)",
            [(owner, form, number, f.name, f.content) for number, f in enumerate(files)],
        )
        await connection.execute(
            """DELETE FROM unsent_forms WHERE owner = $1 AND form IN (
                   SELECT form FROM (
                       SELECT form, count(*) OVER newer AS forms, sum(size) OVER newer AS bytes
                       FROM unsent_forms WHERE owner = $1 WINDOW newer AS (ORDER BY turn DESC)
                   ) kept WHERE forms > $2 OR bytes > $3)""",
            *(owner, MOST_FORMS, MOST_BYTES),
        )


async def forget(pool: Pool, holder: Holder, address: str) -> None:
    await pool.execute(_FORGET, owner_of(holder), digest(address))


async def forget_old(pool: Pool, now: datetime) -> None:
    """And all that removed people had."""
    await pool.execute(
        """DELETE FROM unsent_forms WHERE typed <= $1
           OR owner IN (SELECT 'person/' || id FROM people WHERE removed IS NOT NULL)""",
        now - KEPT_FOR,
    )


def _mark(token: str, key: bytes, day: int) -> str:
    return f"{token}.{day}.{hmac.digest(key, f'author {day}'.encode(), 'sha256').hex()}"


async def author_mark(pool: Pool, holder: Holder, now: datetime) -> str:
    """A form carries it, to prove whose it is once the session has ended. It lets nobody in."""
    key = await pool.fetchval("SELECT sha256 FROM tokens WHERE id = $1", holder.token)
    return _mark(str(holder.token), key, now.toordinal())


async def author_of(pool: Pool, mark: str, now: datetime) -> Holder | None:
    """None if the mark is forged or old, its person is removed, or its token is long revoked."""
    token = mark.partition(".")[0]
    if not (token.isascii() and token.isalnum() and mark.isascii()):
        return None
    row = await pool.fetchrow(
        """SELECT id, name, role, state, person, sha256 FROM tokens
           WHERE id = $1 AND (revoked IS NULL OR revoked > $2)
           AND NOT EXISTS (SELECT FROM people WHERE id = tokens.person AND removed IS NOT NULL)""",
        *(token, now - LIFETIME),
    )
    days = range((now - KEPT_FOR).toordinal(), now.toordinal() + 1)
    if row and any(hmac.compare_digest(mark, _mark(token, row["sha256"], day)) for day in days):
        return holder_of(row)
    return None
