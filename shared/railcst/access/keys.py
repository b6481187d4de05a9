"""The Kafka keys of people who are removed. Intake keeps the keys, so a removal asks it."""

import asyncio
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import cast

from railcst.deciding import History
from railcst.deciding.identity import holder_of_key, identified
from railcst.eventlog.database import Connection, Pool
from railcst.eventlog.log import append_in
from railcst.eventlog.reading import decode_rows
from railcst.events import Actor, Event, Fact, new_event
from railcst.events.inbound import KeyChanged, PassKeys, RegisterKey, key_id
from railcst.runtime import progress
from railcst.runtime.stored_history import StoredHistory

_KEYS = """SELECT DISTINCT ON (stream) body, position, type FROM events
           WHERE stream > 'key/' AND stream < 'key0' ORDER BY stream, version DESC"""
_UNANSWERED = """SELECT body, position, type FROM events asked
                 WHERE stream > 'request/' AND stream < 'request0' AND type = ANY($1)
                   AND NOT EXISTS (SELECT FROM events WHERE stream = asked.stream AND version = 2)
                 ORDER BY position"""


def _holders(
    keys: Sequence[Event[Fact]], unanswered: Sequence[Event[Fact]], history: History
) -> dict[str, str | None]:
    holders: dict[str, str | None] = {}
    for key in (cast(KeyChanged, each.data) for each in keys):
        holders[key.key_id] = None if key.revoked else holder_of_key(key, history)
    for request in unanswered:
        step = request.data
        if isinstance(step, RegisterKey) and request.actor:
            holders.setdefault(key_id(step.public_key), identified(request.actor, history).person)
        elif isinstance(step, PassKeys):
            holders |= {name: step.to for name in step.key_ids if holders.get(name) == step.person}
    return holders


async def by_holder(connection: Connection) -> dict[str, list[str]]:
    """Each listed or removed person's valid keys, once intake has caught up. Lock the log first."""
    keys = decode_rows(await connection.fetch(_KEYS))
    asked = decode_rows(await connection.fetch(_UNANSWERED, [RegisterKey.kind, PassKeys.kind]))
    holders = await asyncio.to_thread(_holders, keys, asked, StoredHistory(connection))
    found = defaultdict(list)
    for name, person in sorted(holders.items()):
        if person:
            found[person].append(name)
    return dict(found)


async def holder(pool: Pool, key: KeyChanged) -> str | None:
    return key.person or await asyncio.to_thread(holder_of_key, key, StoredHistory(pool))


async def pass_on(connection: Connection, step: PassKeys, now: datetime, by: Actor) -> str:
    """Gives the request's id."""
    settled = (await progress.moment(connection)).settled
    request = new_event(step, "portal", now, actor=by, settled_up_to=settled)
    await append_in(connection, [request])
    return request.id


async def end_those_of_the_removed(pool: Pool, now: datetime, by: Actor) -> bool:
    """Earlier releases left them valid. Whether there were any."""
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT lock_log()")
        held = await by_holder(connection)
        query = "SELECT id FROM people WHERE removed IS NOT NULL AND id = ANY($1) ORDER BY id"
        removed = await connection.fetch(query, list(held))
        for (person,) in removed:
            await pass_on(connection, PassKeys(person=person, key_ids=tuple(held[person])), now, by)
    return bool(removed)
