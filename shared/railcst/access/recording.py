"""Putting a change of access into the log, in the transaction that makes it."""

from datetime import datetime

from railcst.eventlog.database import Connection
from railcst.eventlog.log import append_in, begun_under
from railcst.events import Actor, new_event
from railcst.events.access import (
    BindingRecord,
    PersonRecord,
    PersonRemoved,
    TokenRecord,
    TokenRevoked,
)


async def record(
    connection: Connection,
    fact: TokenRecord | PersonRecord | BindingRecord,
    now: datetime,
    by: Actor | None,
) -> int:
    """Gives the event's version. The caller holds the log's lock."""
    version = 2 if isinstance(fact, TokenRevoked | PersonRemoved) else 1
    if isinstance(fact, BindingRecord):
        query = "SELECT coalesce(max(version), 0) + 1 FROM events WHERE stream = $1"
        version = await connection.fetchval(query, fact.stream(fact.person))
    begun = await begun_under(connection)
    await append_in(
        connection, [new_event(fact, "access", now, version=version, actor=by, begun_under=begun)]
    )
    return version
