"""Who could act, by the log's own record."""

from datetime import UTC, date, datetime, time
from itertools import zip_longest

from pydantic import BaseModel

from railcst.access import keys
from railcst.events import Actor, Role
from railcst.events.access import BindingRecord, PersonBound, PersonRecord, TokenRecord, Way
from railcst.events.inbound import KeyChanged

from ..base.view import STAFF, View


class Binding(BaseModel):
    """How an account at the provider came to sign in as a person."""

    time: datetime
    issuer: str
    way: Way
    invited_by: Actor | None


class Access(BaseModel):
    name: str
    role: Role
    state: str | None
    token: str | None
    """None for a person's standing right to sign in, and for a key."""
    person: str | None
    issued: datetime | None
    """None for a token of the first release."""
    expires: datetime | None
    revoked: datetime | None
    """When the person was removed, the token or key was revoked, or the key was handed over."""
    key: str | None = None
    """The id of a Kafka key, with which they can submit."""
    bindings: tuple[Binding, ...] = ()
    """Of a person's standing right. There are several only after a restore from an export."""


async def _bindings(view: View) -> dict[str, tuple[Binding, ...]]:
    found = {}
    for latest in await view.latest(BindingRecord):
        history = await view.log.history(BindingRecord, latest.data.person, until=latest.position)
        found[latest.data.person] = tuple(
            Binding(time=each.time, **dict(each.data))
            for each in history
            if isinstance(each.data, PersonBound)
        )
    return found


async def _by_keys(view: View) -> list[Access]:
    """One for each holder that a key has had."""
    found: list[Access] = []
    for latest in await view.latest(KeyChanged):
        changes = await view.log.history(KeyChanged, latest.data.key_id)
        changes = [each for each in changes if each.version <= latest.version]
        for change, following in zip_longest(changes, changes[1:]):
            if (key := change.data).revoked:
                continue
            held = Access(
                name=key.holder,
                role=Role.AUTHORITY,
                state=key.state,
                token=None,
                person=await keys.holder(view.log.pool, key),
                issued=change.time,
                expires=None,
                revoked=following.time if following else None,
                key=key.key_id,
            )
            found.append(held)
    return found


async def who_could_act(view: View, day: date | None, role: Role | None) -> list[Access]:
    """At any moment of that day, in UTC."""
    view.require(*STAFF, Role.ADMINISTRATOR)
    start, end = (
        datetime.combine(day or view.now.date(), each, UTC) for each in (time.min, time.max)
    )
    found = [Access(**dict(each.data)) for each in await view.latest(TokenRecord)]
    found += await _by_keys(view)
    bindings = await _bindings(view)
    for held in (each.data for each in await view.latest(PersonRecord)):
        found.append(
            Access(
                **dict(held),
                token=None,
                issued=held.added,
                expires=None,
                revoked=held.removed,
                bindings=bindings.get(held.person, ()),
            )
        )

    def was_valid(each: Access) -> bool:
        ends = filter(None, (each.expires, each.revoked))
        return (each.issued or start) <= end and all(moment > start for moment in ends)

    wanted = (each for each in found if role in (None, each.role) and was_valid(each))
    return sorted(wanted, key=lambda each: (each.role, each.name))
