"""Who could act, by the log's own record."""

from datetime import UTC, date, datetime, time

from pydantic import BaseModel

from railcst.events import Role
from railcst.events.access import PersonRecord, TokenRecord

from ..base.view import STAFF, View


class Access(BaseModel):
    name: str
    role: Role
    state: str | None
    token: str | None
    """None for a person's standing right to sign in."""
    person: str | None
    issued: datetime | None
    """None for a token of the first release."""
    expires: datetime | None
    revoked: datetime | None


async def who_could_act(view: View, day: date | None, role: Role | None) -> list[Access]:
    """At any moment of that day, in UTC."""
    view.require(*STAFF, Role.ADMINISTRATOR)
    start, end = (
        datetime.combine(day or view.now.date(), each, UTC) for each in (time.min, time.max)
    )
    found = [Access(**dict(each.data)) for each in await view.latest(TokenRecord)]
    for held in (each.data for each in await view.latest(PersonRecord)):
        found.append(
            Access(**dict(held), token=None, issued=held.added, expires=None, revoked=held.removed)
        )

    def was_valid(each: Access) -> bool:
        ends = filter(None, (each.expires, each.revoked))
        return (each.issued or start) <= end and all(moment > start for moment in ends)

    wanted = (each for each in found if role in (None, each.role) and was_valid(each))
    return sorted(wanted, key=lambda each: (each.role, each.name))
