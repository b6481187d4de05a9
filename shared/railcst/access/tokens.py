"""Access tokens. Only their hashes are stored, and the log records each issue and revocation."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import Any, cast

import asyncpg

from railcst.clock import system_clock
from railcst.eventlog.database import Connection, Pool
from railcst.eventlog.reading import decode_rows
from railcst.events import Actor, Role
from railcst.events.access import TokenIssued, TokenRecord, TokenRevoked
from railcst.formats.errors import BadValueError
from railcst.text import say

from .recording import record

PREFIX = "rcst_"
VALID = "SELECT id, name, role, state, person FROM tokens WHERE expires > $1 AND revoked IS NULL"


@dataclass(frozen=True)
class Token:
    id: str
    name: str
    role: str
    state: str | None
    expires: datetime
    revoked: datetime | None
    person: str | None = None


@dataclass(frozen=True)
class Holder:
    actor: Actor
    token: str | None = None
    """The token's id; None for the database's own operator."""
    person: str | None = None


def digest(secret: str) -> bytes:
    # The secret is 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).digest()


async def _recorded(connection: Connection, token_id: str | None = None) -> dict[str, TokenRecord]:
    rows = await connection.fetch(
        """SELECT body, position, type FROM events
           WHERE stream > 'token/' AND stream < 'token0' AND stream = coalesce($1, stream)
           ORDER BY position""",
        token_id and TokenRecord.stream(token_id),
    )
    return {each.path[0]: cast(TokenRecord, each.data) for each in decode_rows(rows)}


def check_holder(actor: Actor) -> None:
    if (actor.role is Role.AUTHORITY) != bool(actor.state):
        raise BadValueError(say("access.state_and_role"))
    if not 0 < len(actor.name.strip()) <= 100 or not actor.name.isprintable():
        raise BadValueError(say("access.bad_name"))


async def issue(
    pool: Pool,
    actor: Actor,
    expires: datetime,
    *,
    now: datetime | None = None,
    by: Actor | None = None,
    person: str | None = None,
    is_sign_in: bool = False,
    secret: str | None = None,
) -> tuple[str, str]:
    """A new token's id and secret. One of a `person` ends with their removal.

    A `secret` that a token has already raises UniqueViolationError, and issues nothing.
    """
    check_holder(actor)
    token_id, secret, now = (
        secrets.token_hex(6),
        secret or PREFIX + secrets.token_urlsafe(32),
        now or system_clock(),
    )
    about: dict[str, Any] = {"name": actor.name, "role": actor.role, "state": actor.state}
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT lock_log()")
        if person is None:
            query = "INSERT INTO tokens VALUES ($1, $2, $3, $4, $5, $6)"
            await connection.execute(query, token_id, digest(secret), *about.values(), expires)
        elif not await connection.fetchval(
            "SELECT issue_to_person($1, $2, $3, $4)", token_id, digest(secret), person, expires
        ):
            raise BadValueError(say("access.person_removed"))
        about |= {"person": person, "is_sign_in": is_sign_in}
        await record(
            connection, TokenIssued(token=token_id, issued=now, expires=expires, **about), now, by
        )
    return token_id, secret


async def holder(pool: Pool, secret: str, now: datetime) -> Holder | None:
    query = f"{VALID} AND sha256 = $2"
    return holder_of(await pool.fetchrow(query, now, digest(secret)))


def holder_of(row: asyncpg.Record | None, way: str = "token") -> Holder | None:
    if row is None:
        return None
    return Holder(
        Actor(row["name"], Role(row["role"]), row["state"], f"{way}/{row['id']}", row["person"]),
        row["id"],
        row["person"],
    )


async def _reconcile(
    connection: Connection, now: datetime, by: Actor | None = None, token_id: str | None = None
) -> int:
    await connection.execute("SELECT lock_log()")
    recorded, changes = await _recorded(connection, token_id), 0
    query = """SELECT id AS token, name, role, state, expires, revoked, person FROM tokens
               WHERE id = coalesce($1, id) ORDER BY expires, id"""
    for row in await connection.fetch(query, token_id):
        if (held := recorded.get(row["token"])) is None:
            held = TokenIssued(**{**row, "issued": None, "revoked": None})
            await record(connection, held, now, by)
            changes += 1
        if row["revoked"] and not held.revoked:
            await record(
                connection, TokenRevoked(**dict(held) | {"revoked": row["revoked"]}), now, by
            )
        elif held.revoked and not row["revoked"]:
            await connection.execute(
                "UPDATE tokens SET revoked = $2 WHERE id = $1", held.token, held.revoked
            )
        changes += bool(held.revoked) != bool(row["revoked"])
    return changes


async def reconcile(pool: Pool, now: datetime) -> int:
    """Records the tokens that the log lacks, and ends those that it says are revoked."""
    async with pool.acquire() as connection, connection.transaction():
        return await _reconcile(connection, now)


async def revoke_in(connection: Connection, token_id: str, now: datetime, by: Actor | None) -> bool:
    await connection.execute("SELECT lock_log()")  # First, as in every change of access.
    if found := bool(await connection.fetchval("SELECT revoke_token($1, $2)", token_id, now)):
        await _reconcile(connection, now, by, token_id)
    return found


async def revoke(pool: Pool, token_id: str, now: datetime, by: Actor | None = None) -> bool:
    async with pool.acquire() as connection, connection.transaction():
        return await revoke_in(connection, token_id, now, by)


async def list_tokens(pool: Pool) -> list[Token]:
    query = (
        "SELECT id, name, role, state, expires, revoked, person FROM tokens ORDER BY expires, id"
    )
    return [Token(*row) for row in await pool.fetch(query)]
