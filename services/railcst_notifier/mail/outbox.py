"""Which mail goes next, and what became of each attempt. All replicas agree through these rows."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from railcst.eventlog.database import Pool
from railcst.text import Message

LEASE_SECONDS = 25
_LEASE = f"now() + interval '{LEASE_SECONDS} seconds'"
# Not if another replica has taken it over, or its reader was removed.
_IS_OURS = "id = $1 AND attempts = $2 AND sent IS NULL AND not_before < 'infinity'"


@dataclass(frozen=True)
class DueMail:
    id: UUID
    person: str
    address: str
    subject: str
    body: str
    written: datetime
    attempt: int
    server_failures: int
    language: str


def _stored(cause: str) -> tuple[str, str | None]:
    if not isinstance(cause, Message):
        return cause, None
    return cause, json.dumps({"code": cause.code, "parameters": cause.parameters})


async def claim(
    pool: Pool, but_mails: Collection[UUID] = (), but_people: Collection[str] = ()
) -> DueMail | None:
    """Unless the server has just worked, this mail is the probe, and the others wait for it."""
    row = await pool.fetchrow(
        f"""WITH server AS (
                SELECT failures, works_until > now() AS works FROM mail_server
                WHERE not_before <= now() AND (works_until > now() OR probe_until <= now())
                  AND EXISTS (SELECT FROM mails WHERE sent IS NULL AND mails.not_before <= now())
                FOR UPDATE),
            due AS (
                SELECT m.id, email, failures, works
                FROM server, mails m JOIN people p ON p.id = person
                WHERE sent IS NULL AND not_before <= now() AND email IS NOT NULL
                  AND m.id <> ALL($1) AND person <> ALL($2)
                ORDER BY not_before, written LIMIT 1 FOR UPDATE OF m SKIP LOCKED),
            probing AS (
                UPDATE mail_server SET probe = due.id, probe_until = {_LEASE}
                FROM due WHERE NOT works)
            UPDATE mails m SET attempts = attempts + 1, not_before = {_LEASE}
            FROM due WHERE m.id = due.id
            RETURNING m.id, person, due.email, subject, body, written, attempts, failures,
                      m.language""",
        *(list(but_mails), list(but_people)),
    )
    return DueMail(*row) if row else None


async def renew(pool: Pool, mail: DueMail) -> bool:
    """Whether the mail is still this replica's to send."""
    await pool.execute(f"UPDATE mail_server SET probe_until = {_LEASE} WHERE probe = $1", mail.id)
    query = f"UPDATE mails SET not_before = {_LEASE} WHERE {_IS_OURS} RETURNING true"
    return bool(await pool.fetchval(query, mail.id, mail.attempt))


async def end_pause(pool: Pool) -> None:
    await pool.execute("UPDATE mail_server SET not_before = '-infinity'")


async def end_probe(pool: Pool, mail: DueMail) -> None:
    query = "UPDATE mail_server SET probe = NULL, probe_until = '-infinity' WHERE probe = $1"
    await pool.execute(query, mail.id)


async def server_works(pool: Pool) -> None:
    await pool.execute(
        """UPDATE mail_server SET failures = 0, not_before = '-infinity', probe = NULL,
                  probe_until = '-infinity', works_until = now() + interval '1 minute'"""
    )


async def server_failed(pool: Pool, mail: DueMail, cause: str, pause: float) -> None:
    """Every mail that is due waits with this one, and shows why."""
    await pool.execute(
        """UPDATE mail_server SET failures = $1, works_until = '-infinity',
                                  not_before = now() + make_interval(secs => $2)""",
        *(mail.server_failures + 1, pause),
    )
    await put_off(pool, mail, cause, 0)
    await pool.execute(
        """UPDATE mails SET error = $1, cause = $2 WHERE id IN (
               SELECT id FROM mails WHERE sent IS NULL AND not_before <= now() AND error <> $1
               FOR UPDATE SKIP LOCKED)""",
        *_stored(cause),
    )


async def put_off(pool: Pool, mail: DueMail, cause: str, pause: float) -> None:
    await pool.execute(
        f"""UPDATE mails SET error = $3, cause = $4, not_before = now() + make_interval(secs => $5)
            WHERE {_IS_OURS}""",
        *(mail.id, mail.attempt, *_stored(cause), pause),
    )


async def give_up(pool: Pool, mail: DueMail, cause: str, now: datetime) -> None:
    """If the address was mended meanwhile, the mail is due again when its lease ends."""
    await pool.execute(
        f"""UPDATE mails SET error = $3, cause = $4, refused = $5, not_before = 'infinity'
            WHERE {_IS_OURS}
              AND EXISTS (SELECT FROM people WHERE id = $6 AND email = $7 FOR SHARE)""",
        *(mail.id, mail.attempt, *_stored(cause), now, mail.person, mail.address),
    )


async def mark_sent(pool: Pool, mail: DueMail, now: datetime) -> None:
    query = "UPDATE mails SET sent = $2, error = '', cause = NULL, refused = NULL WHERE id = $1"
    await pool.execute(query, mail.id, now)
