"""The id of a request that has an idempotency key. Its sender gets the same one each time."""

from uuid import UUID, uuid5

from railcst.eventlog import EventLog
from railcst.events import Actor, Request
from railcst.events.access import is_same_person
from railcst.events.inbound import KeyChanged, by_key

from ..base.identity import with_id

_KEYS = UUID("5b0f1c52-2009-4460-8ec0-7a11c57000a5")


async def request_id(log: EventLog, actor: Actor, key: str | None) -> str | None:
    if not key:
        return None

    def under(*holder: str) -> str:
        return str(uuid5(_KEYS, ascii((*holder, str(actor.role), actor.state, key))))

    way, _, name = (actor.via or "").partition("/")
    if way == "key":  # A message stays the same one when its key is handed over.
        registered = (await log.history(KeyChanged, name))[0]
        return under(registered.data.holder + by_key(name))
    # By name first, as earlier releases did, so that a retry is known across an upgrade.
    by_name = under(actor.name)
    if actor.person:
        for stored in (await log.history(Request, by_name))[:1]:
            if stored.actor and not is_same_person(await with_id(log, stored.actor), actor):
                return under(actor.name, actor.person)
    return by_name
