"""Access tokens. Only their hashes are stored."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime

import asyncpg

from railcst.eventlog.database import Pool
from railcst.events import Actor, Role

VALID = "SELECT id, name, role, state FROM tokens WHERE expires > $1 AND revoked IS NULL"


@dataclass(frozen=True)
class Token:
    id: str
    name: str
    role: str
    state: str | None
    expires: datetime
    revoked: datetime | None


@dataclass(frozen=True)
class Holder:
    actor: Actor
    token: str | None = None
    """The token's id; None for the database's own operator."""


def digest(secret: str) -> bytes:
    # The secret is 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).digest()


async def issue(pool: Pool, actor: Actor, expires: datetime) -> tuple[str, str]:
    """A new token's id and secret."""
    if (actor.role is Role.AUTHORITY) != bool(actor.state):
        raise ValueError("an authority's token needs a state, and no other role takes one")
    if not 0 < len(actor.name) <= 100 or not actor.name.isprintable():
        raise ValueError("the holder's name must be 1 to 100 printable characters")
    token_id, secret = secrets.token_hex(6), "rcst_" + secrets.token_urlsafe(32)
    await pool.execute(
        "INSERT INTO tokens VALUES ($1, $2, $3, $4, $5, $6)",
        *(token_id, digest(secret), actor.name, actor.role, actor.state, expires),
    )
    return token_id, secret


async def holder(pool: Pool, secret: str, now: datetime) -> Holder | None:
    query = f"{VALID} AND sha256 = $2"
    return holder_of(await pool.fetchrow(query, now, digest(secret)))


def holder_of(row: asyncpg.Record | None) -> Holder | None:
    return Holder(Actor(row["name"], Role(row["role"]), row["state"]), row["id"]) if row else None


async def revoke(pool: Pool, token_id: str, now: datetime) -> bool:
    query = "UPDATE tokens SET revoked = coalesce(revoked, $2) WHERE id = $1 RETURNING true"
    return bool(await pool.fetchval(query, token_id, now))


async def list_tokens(pool: Pool) -> list[Token]:
    query = "SELECT id, name, role, state, expires, revoked FROM tokens ORDER BY expires, id"
    return [Token(*row) for row in await pool.fetch(query)]
