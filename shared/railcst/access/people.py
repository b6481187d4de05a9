"""Who may act in which role. The log records each grant and removal, and no address."""

import re
import secrets
import unicodedata
from dataclasses import dataclass, replace
from datetime import datetime
from typing import cast

import asyncpg

from railcst.eventlog.database import Connection, Pool
from railcst.eventlog.reading import decode_rows
from railcst.events import Actor, Role
from railcst.events.access import (
    PersonAdded,
    PersonRecord,
    PersonRemoved,
    is_same_holder,
)
from railcst.events.inbound import PassKeys
from railcst.formats.errors import BadValueError, quote
from railcst.text import listing, say
from railcst.text.language import ENGLISH, languages

from . import keys, tokens
from .recording import record

_COLUMNS = "id, name, role, state, added, removed, email, subject IS NOT NULL, subject, language"
TRANSLATED_FOR = (Role.AUTHORITY, Role.CONSUMER)
_ADDRESS = r"[A-Za-z0-9_+'-]+(\.[A-Za-z0-9_+'-]+)*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+"


@dataclass(frozen=True)
class Person:
    id: str
    name: str
    role: Role
    state: str | None
    added: datetime
    removed: datetime | None
    email: str | None
    """None once they are removed, and after a restore from an export."""
    has_signed_in: bool
    account: str | None = None
    """The provider's own name for the account that signs in as them. A removal erases it."""
    language: str | None = None
    """Of their mail and pages, such as `it`. With none, their mail is in English."""

    @property
    def may_choose_language(self) -> bool:
        return self.role in TRANSLATED_FOR

    @property
    def mail_language(self) -> str:
        """English also if their language's catalogue has been taken away."""
        return self.language if self.language and self.language in languages() else ENGLISH

    @property
    def actor(self) -> Actor:
        return Actor(self.name, self.role, self.state, person=self.id)


@dataclass(frozen=True)
class Removal:
    person: Person
    keys: tuple[str, ...] = ()
    heir: Person | None = None
    """Who holds those keys from now on. None if they end."""
    request: str | None = None
    """That which asks intake to change the keys."""


def _person(row: asyncpg.Record) -> Person:
    return Person(row[0], row[1], Role(row[2]), *tuple(row)[3:])


def _tidied(address: str) -> str:
    """Keyboards differ in whether an accent is part of its letter."""
    return unicodedata.normalize("NFC", address.strip())


def _is_address(text: str) -> bool:
    """With the letters, marks and digits of any script (RFC 6531)."""
    as_ascii = "".join("a" if unicodedata.category(each)[0] in "LMN" else each for each in text)
    return bool(re.fullmatch(_ADDRESS, as_ascii)) and len(text.encode()) <= 254


def _checked_language(given: str | None, role: Role) -> str | None:
    if given is None:
        return None
    if (code := given.strip().lower()) not in languages():
        raise BadValueError(say("language.unknown", given=quote(given), codes=list(languages())))
    if code != ENGLISH and role not in TRANSLATED_FOR:
        raise BadValueError(say("language.english_only"))
    return code


async def list_people(connection: Connection | Pool) -> list[Person]:
    """Those who have not been removed."""
    query = f"SELECT {_COLUMNS} FROM people WHERE removed IS NULL ORDER BY role, state, name, id"
    return [*map(_person, await connection.fetch(query))]


async def find(connection: Connection | Pool, id_or_address: str) -> Person | None:
    query = (
        f"SELECT {_COLUMNS} FROM people WHERE removed IS NULL AND lower($1) IN (id, lower(email))"
    )
    row = await connection.fetchrow(query, _tidied(id_or_address))
    return _person(row) if row else None


def _as_fact(
    kind: type[PersonRecord], person: Person, removed: datetime | None = None
) -> PersonRecord:
    return kind(
        person=person.id,
        name=person.name,
        role=person.role,
        state=person.state,
        added=person.added,
        removed=removed,
    )


async def _without_address(connection: Connection, actor: Actor) -> Person | None:
    """After a restore, adding somebody again gives them their address back, and keeps their id."""
    by_name = replace(actor, person=None)
    found = [
        each
        for each in await list_people(connection)
        if not each.email and is_same_holder(each.actor, by_name)
        if actor.person in (None, each.id)
    ]
    if actor.person and not found:
        raise BadValueError(say("access.not_that_person", id=quote(actor.person)))
    if len(found) > 1:
        raise BadValueError(say("access.which_namesake", ids=listing(each.id for each in found)))
    return found[0] if found else None


async def add(
    pool: Pool, actor: Actor, email: str, now: datetime, by: Actor, language: str | None = None
) -> Person:
    tokens.check_holder(actor)
    language = _checked_language(language, actor.role)
    if not _is_address(email := _tidied(email)):
        raise BadValueError(say("access.bad_address", address=quote(email)))
    if "@" in actor.name:
        raise BadValueError(say("access.address_in_name"))
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT lock_log()")
        if other := await find(connection, email):
            raise BadValueError(say("access.address_taken", person=other.actor))
        if restored := await _without_address(connection, actor):
            await connection.execute(
                "UPDATE people SET email = $2, language = $3 WHERE id = $1",
                *(restored.id, email, language),
            )
            return replace(restored, email=email, language=language)
        person = Person(
            secrets.token_hex(6),
            actor.name,
            actor.role,
            actor.state,
            now,
            None,
            email,
            False,
            language=language,
        )
        await connection.execute(
            """INSERT INTO people (id, name, role, state, added, email, language)
               VALUES ($1, $2, $3, $4, $5, $6, $7)""",
            *(person.id, actor.name, actor.role, actor.state, now, email, language),
        )
        await record(connection, _as_fact(PersonAdded, person), now, by)
    return person


async def set_language(pool: Pool, id_or_address: str, language: str | None) -> Person | None:
    """None if they are not listed. Mail that is already written stays as it is."""
    if (person := await find(pool, id_or_address)) is None:
        return None
    row = await pool.fetchrow(
        f"UPDATE people SET language = $2 WHERE id = $1 AND removed IS NULL RETURNING {_COLUMNS}",
        *(person.id, _checked_language(language, person.role)),
    )
    return _person(row) if row else None


async def end_invitation(connection: Connection, person: str) -> None:
    """Its mail is not sent, if it still waits."""
    await connection.execute(
        """WITH ended AS (DELETE FROM invitations WHERE person = $1 RETURNING mail)
           DELETE FROM mails WHERE id IN (SELECT mail FROM ended) AND sent IS NULL""",
        person,
    )


async def _erase(connection: Connection, person: str, now: datetime, by: Actor | None) -> None:
    await end_invitation(connection, person)
    # A session keeps the provider's ID token, which can hold the address.
    query = "DELETE FROM sessions WHERE token IN (SELECT id FROM tokens WHERE person = $1)"
    await connection.execute(query, person)
    await connection.execute(
        """WITH unsent AS (
               UPDATE mails SET not_before = 'infinity' WHERE person = $1 AND sent IS NULL)
           UPDATE people
           SET removed = $2, email = NULL, issuer = NULL, subject = NULL, language = NULL
           WHERE id = $1""",
        *(person, now),
    )
    for row in await connection.fetch(f"{tokens.VALID} AND person = $2", now, person):
        await tokens.revoke_in(connection, row["id"], now, by)


async def _heir(connection: Connection, person: Person, id_or_address: str) -> Person:
    if not person.state:
        raise BadValueError(say("access.only_authorities_have_keys"))
    if (heir := await find(connection, id_or_address)) is None:
        raise BadValueError(say("access.no_heir", person=quote(id_or_address)))
    if heir == person or heir.state != person.state:
        raise BadValueError(say("access.bad_heir", state=person.state))
    return heir


async def remove(
    pool: Pool, id_or_address: str, now: datetime, by: Actor, keys_to: str | None = None
) -> Removal | None:
    """Their sessions and tokens end with it. So do their keys, unless they go to `keys_to`."""
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT lock_log()")
        if (person := await find(connection, id_or_address)) is None:
            return None
        listed = await list_people(connection)
        administrators = [each for each in listed if each.role is Role.ADMINISTRATOR]
        if administrators == [person] and is_same_holder(person.actor, by):
            raise BadValueError(say("access.last_administrator"))
        heir = await _heir(connection, person, keys_to) if keys_to else None
        await record(connection, _as_fact(PersonRemoved, person, now), now, by)
        await _erase(connection, person.id, now, by)
        if not (held := (await keys.by_holder(connection)).get(person.id)):
            return Removal(person)
        step = PassKeys(person=person.id, key_ids=tuple(held), to=heir.id if heir else None)
        return Removal(person, step.key_ids, heir, await keys.pass_on(connection, step, now, by))


async def reconcile(pool: Pool, now: datetime) -> None:
    """After a restore, each gets the other's people. Those from the log have no address."""
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT lock_log()")
        rows = await connection.fetch(
            """SELECT body, position, type FROM events
               WHERE stream > 'person/' AND stream < 'person0' ORDER BY position"""
        )
        recorded = {each.path[0]: cast(PersonRecord, each.data) for each in decode_rows(rows)}
        for person in await list_people(connection):
            if person.id not in recorded:
                await record(connection, _as_fact(PersonAdded, person), now, None)
            elif removed := recorded[person.id].removed:
                await _erase(connection, person.id, removed, None)
        await connection.executemany(
            "INSERT INTO people VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING",
            [(p.person, p.name, p.role, p.state, p.added, p.removed) for p in recorded.values()],
        )
