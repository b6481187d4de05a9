"""Putting a change of access into the log, in the transaction that makes it."""

from datetime import datetime

from railcst.eventlog.database import Connection
from railcst.eventlog.log import append_in, begun_under
from railcst.events import Actor, new_event
from railcst.events.access import PersonRecord, PersonRemoved, TokenRecord, TokenRevoked


async def record(
    connection: Connection, fact: TokenRecord | PersonRecord, now: datetime, by: Actor | None
) -> None:
    version = 2 if isinstance(fact, TokenRevoked | PersonRemoved) else 1
    begun = await begun_under(connection)
    await append_in(
        connection, [new_event(fact, "access", now, version=version, actor=by, begun_under=begun)]
    )
