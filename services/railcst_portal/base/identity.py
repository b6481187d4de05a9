"""Who is behind a stored step, as the deciders see it."""

import asyncio

from railcst.deciding.identity import identified
from railcst.eventlog import EventLog
from railcst.events import Actor
from railcst.runtime.stored_history import StoredHistory


async def with_id(log: EventLog, actor: Actor) -> Actor:
    return await asyncio.to_thread(identified, actor, StoredHistory(log.pool))
