"""The mail that has been written, and what became of it."""

from dataclasses import dataclass
from datetime import date, datetime

from railcst.eventlog.database import Connection, Pool


@dataclass(frozen=True)
class Mail:
    to: str
    """The person's name."""
    subject: str
    body: str
    written: datetime


@dataclass(frozen=True)
class Delivery:
    to: str
    subject: str
    written: datetime
    sent: datetime | None
    """When the mail server took it."""
    is_due: bool
    """False if it is sent, or never will be: there was no server, or its reader was removed."""


async def latest(pool: Pool, state: str | None) -> list[Mail]:
    """To one state's people, or to all."""
    rows = await pool.fetch(
        """SELECT name, m.subject, body, written FROM mails m JOIN people p ON p.id = person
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


async def held_up(pool: Pool) -> list[tuple[str, int, str]]:
    """For each person whose mail the server has not taken: their name, how many, and why."""
    rows = await pool.fetch(
        """SELECT name, count(*), max(error) FROM mails JOIN people p ON p.id = person
           WHERE sent IS NULL AND not_before < 'infinity' AND error <> ''
           GROUP BY p.id ORDER BY name"""
    )
    return [(name, count, error) for name, count, error in rows]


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
