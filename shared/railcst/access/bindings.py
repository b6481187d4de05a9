"""Tying an account at the provider to a listed person: by a vouched address, or by invitation."""

import re
import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import cast
from uuid import UUID, uuid4

from railcst.eventlog.database import Connection, Pool
from railcst.eventlog.reading import decode_rows
from railcst.events import Actor
from railcst.events.access import BindingRecord, PersonBound, PersonInvited, Way
from railcst.formats.errors import BadValueError
from railcst.settings import Settings
from railcst.text import local, say
from railcst.text.language import speaking
from railcst.text.translation import spoken, tr, tr_later, who

from . import people
from .mail_words import translation_note
from .people import Person
from .recording import record
from .tokens import digest

PAGE = "/sign-in/invitation"
_LINK = re.compile(rf"(?<!\S)\S+{PAGE}\?\S+")
_NOT_KEPT = tr_later("(The link is not kept.)")
"""What the database puts in its place once the mail is sent."""
_OPEN = """SELECT person, expires, version FROM invitations i WHERE expires > $1
           AND version = (SELECT max(version) FROM events WHERE stream = 'binding/' || i.person)"""


@dataclass(frozen=True)
class Account:
    issuer: str
    subject: str


@dataclass(frozen=True)
class Invitation:
    person: Person
    expires: datetime
    link: str | None
    """Shown this once, to be handed over. None if it is mailed."""


def without_link(body: str) -> str:
    """A mail as others may read it while it waits to be sent."""
    body = body.replace(_NOT_KEPT, tr(_NOT_KEPT))
    return _LINK.sub(spoken(say("access.link_not_shown")), body)


async def _mail(
    connection: Connection, person: Person, link: str, expires: datetime, now: datetime
) -> UUID:
    with speaking(person.mail_language):
        subject = spoken(say("access.invitation_subject"))
        parts = (
            say("access.invitation_greeting", name=person.name),
            say("access.invitation_text", holder=who(person.actor)),
            link,
            say("access.invitation_limits", until=f"{local.day(expires)}, {expires:%H:%M} UTC"),
            *translation_note(link),
        )
        body = "\n\n".join(map(spoken, parts))
    await connection.execute(
        """INSERT INTO mails (id, person, subject, body, cases, written, not_before, language)
           VALUES ($1, $2, $3, $4, '{}', $5, now(), $6)""",
        *(mail := uuid4(), person.id, subject, body, now, person.mail_language),
    )
    return mail


async def invite(
    pool: Pool, settings: Settings, id_or_address: str, now: datetime, by: Actor, *, by_mail: bool
) -> Invitation | None:
    """None if they are not listed. It ends their earlier invitation."""
    secret, expires = secrets.token_urlsafe(32), now + timedelta(settings.invitation_days)
    link = f"{settings.portal_url}{PAGE}?code={secret}"
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT lock_log()")
        if (person := await people.find(connection, id_or_address)) is None:
            return None
        # Or an administrator could take over the name of somebody who has acted.
        if person.has_signed_in:
            raise BadValueError(say("access.already_bound", person=person.actor))
        if not person.email:
            raise BadValueError(say("access.invite_needs_address", person=person.actor))
        await people.end_invitation(connection, person.id)
        way: Way = "mailed_link" if by_mail else "handed_link"
        fact = PersonInvited(person=person.id, way=way, expires=expires)
        version = await record(connection, fact, now, by)
        mail = await _mail(connection, person, link, expires, now) if by_mail else None
        await connection.execute(
            "INSERT INTO invitations VALUES ($1, $2, $3, $4, $5)",
            *(person.id, digest(secret), expires, version, mail),
        )
    return Invitation(person, expires, None if by_mail else link)


async def open_invitations(pool: Pool, now: datetime) -> dict[str, datetime]:
    """When each expires, by the person's id."""
    return {row["person"]: row["expires"] for row in await pool.fetch(_OPEN, now)}


async def refused_invitations(pool: Pool) -> set[str]:
    """The ids of those whose invitation the mail server has refused."""
    query = (
        "SELECT i.person FROM invitations i JOIN mails m ON m.id = mail WHERE refused IS NOT NULL"
    )
    return {row[0] for row in await pool.fetch(query)}


async def to_invite_again(pool: Pool) -> list[Person]:
    """Those who were listed anew, and whose invitation ended unused with their earlier entry."""
    rows = await pool.fetch(
        """SELECT anew.id FROM people was JOIN people anew USING (name, role)
           WHERE was.removed IS NOT NULL AND anew.added >= was.added
             AND anew.state IS NOT DISTINCT FROM was.state
             AND NOT EXISTS (SELECT FROM events WHERE stream = 'binding/' || anew.id)
             AND (SELECT type FROM events WHERE stream = 'binding/' || was.id
                  ORDER BY version DESC LIMIT 1) = ANY($1)""",
        list(PersonInvited.kinds()),
    )
    ids = {row[0] for row in rows}
    return [each for each in await people.list_people(pool) if each.id in ids and each.email]


async def invited(connection: Connection | Pool, secret: str, now: datetime) -> Person | None:
    """Whom the link is for, if it still works. Asking does not use it up."""
    person = await connection.fetchval(f"{_OPEN} AND sha256 = $2", now, digest(secret))
    return await people.find(connection, person) if person else None


async def known(connection: Connection | Pool, account: Account) -> Person | None:
    query = "SELECT id FROM people WHERE (issuer, subject) = ($1, $2)"
    person = await connection.fetchval(query, account.issuer, account.subject)
    return await people.find(connection, person) if person else None


async def _bind(connection: Connection, account: Account, fact: PersonBound, now: datetime) -> None:
    query = "UPDATE people SET issuer = $2, subject = $3 WHERE id = $1"
    await connection.execute(query, fact.person, account.issuer, account.subject)
    await people.end_invitation(connection, fact.person)
    await record(connection, fact, now, None)


async def by_invitation(pool: Pool, account: Account, secret: str, now: datetime) -> Person:
    """A refusal leaves the link as it was."""
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT lock_log()")
        if (person := await invited(connection, secret, now)) is None or person.has_signed_in:
            raise BadValueError(say("access.invitation_ended"))
        if await known(connection, account):
            raise BadValueError(say("access.account_taken"))
        (invitation,) = decode_rows(
            await connection.fetch(
                """SELECT body, position, type FROM events
                   WHERE stream = $1 ORDER BY version DESC LIMIT 1""",
                BindingRecord.stream(person.id),
            )
        )
        way = cast(PersonInvited, invitation.data).way
        fact = PersonBound(
            person=person.id, way=way, issuer=account.issuer, invited_by=invitation.actor
        )
        await _bind(connection, account, fact, now)
    return person


async def by_address(pool: Pool, account: Account, vouched: str, now: datetime) -> Person | None:
    """Only the first account that comes with a person's address becomes theirs."""
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT lock_log()")
        person = await connection.fetchval(
            # Only A to Z lose their case, as the lower case of some other letters is an ASCII one.
            """SELECT id FROM people
               WHERE lower(email COLLATE "C") = lower($1::text COLLATE "C") AND subject IS NULL""",
            vouched,
        )
        if person and not await known(connection, account):
            fact = PersonBound(person=person, way="address", issuer=account.issuer)
            await _bind(connection, account, fact, now)
        return await known(connection, account)
