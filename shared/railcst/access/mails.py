"""The mail that has been written, and what became of it."""

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime

from railcst.eventlog.database import Connection, Pool
from railcst.text import Message


@dataclass(frozen=True)
class Mail:
    to: str
    """The person's name."""
    subject: str
    body: str
    written: datetime
    language: str


@dataclass(frozen=True)
class Delivery:
    to: str
    subject: str
    written: datetime
    sent: datetime | None
    """When the mail server took it."""
    is_due: bool
    """False if it is sent or refused, if there was no server, or if its reader was removed."""


@dataclass(frozen=True)
class Refused:
    """One person's mail that has been given up."""

    person: str
    name: str
    address: str
    count: int
    last: datetime
    why: str


async def latest(pool: Pool, state: str | None) -> list[Mail]:
    """To one state's people, or to all."""
    rows = await pool.fetch(
        """SELECT name, m.subject, body, written, m.language
           FROM mails m JOIN people p ON p.id = person
           WHERE $1::text IS NULL OR state = $1 ORDER BY written DESC, name LIMIT 100""",
        state,
    )
    return [Mail(*row) for row in rows]


async def about_case(pool: Pool, case: str, state: str | None, until: datetime) -> list[Delivery]:
    rows = await pool.fetch(
        """SELECT name, m.subject, written, sent, sent IS NULL AND not_before < 'infinity'
           FROM mails m JOIN people p ON p.id = person
           WHERE $1 = ANY(cases) AND ($2::text IS NULL OR state = $2) AND written <= $3
           ORDER BY written, name""",
        *(case, state, until),
    )
    return [Delivery(*row) for row in rows]


async def count_unsent(pool: Pool) -> int:
    query = "SELECT count(*) FROM mails WHERE sent IS NULL AND not_before < 'infinity'"
    return int(await pool.fetchval(query))


def _worded(error: str, cause: str | None) -> str:
    with suppress(LookupError, TypeError):  # Another release's cause keeps its stored words.
        return Message(**json.loads(cause or "null"))
    return error


async def held_up(pool: Pool) -> list[tuple[str, int, str]]:
    """For each person whose mail the server has not taken yet: their name, how many, and why."""
    rows = await pool.fetch(
        """SELECT DISTINCT ON (name, p.id) name, count(*) OVER (PARTITION BY p.id), error, cause
           FROM mails JOIN people p ON p.id = person
           WHERE sent IS NULL AND not_before < 'infinity' AND error <> ''
           ORDER BY name, p.id, written DESC"""
    )
    return [(name, count, _worded(error, cause)) for name, count, error, cause in rows]


async def refused(pool: Pool) -> list[Refused]:
    rows = await pool.fetch(
        """SELECT DISTINCT ON (name, p.id)
                  p.id, name, email, count(*) OVER (PARTITION BY p.id), refused, error, cause
           FROM mails JOIN people p ON p.id = person
           WHERE refused IS NOT NULL AND email IS NOT NULL ORDER BY name, p.id, refused DESC"""
    )
    return [
        Refused(row[0], row[1], row[2], row[3], row[4], _worded(row[5], row[6])) for row in rows
    ]


async def count_refused(pool: Pool) -> int:
    return sum(each.count for each in await refused(pool))


async def try_again(pool: Pool, person: str | None) -> int:
    """The refused mail of one person, or of all. Says how many mails that is."""
    rows = await pool.fetch(
        """UPDATE mails SET refused = NULL, error = '', cause = NULL, not_before = now()
           WHERE refused IS NOT NULL AND person IN (
               SELECT id FROM people WHERE email IS NOT NULL AND id = coalesce($1, id) FOR SHARE)
           RETURNING id""",
        person,
    )
    return len(rows)


def reminder_of_return(state: str, year: int) -> str:
    """How the names of the automatic reminders of a return begin."""
    return f"return/{state}/{year}"


async def last_reminders_of_returns(pool: Pool, year: int, until: datetime) -> dict[str, datetime]:
    """The automatic ones, by state."""
    rows = await pool.fetch(
        """SELECT split_part(name, '/', 2), max(written) FROM reminders
           WHERE name LIKE 'return/%' AND split_part(name, '/', 3) = $1 AND written <= $2
           GROUP BY 1""",
        *(str(year), until),
    )
    return {row[0]: row[1] for row in rows}


async def skip_to_end(connection: Connection, today: date) -> None:
    """After a restore: whatever was due has been sent."""
    await connection.execute(
        """UPDATE mail_cursor
           SET position = (SELECT coalesce(max(position), 0) FROM events), reminders_after = $1""",
        today,
    )
