"""Who could act, by the log's own record."""

from datetime import UTC, date, datetime, time

from railcst.events import Role
from railcst.events.access import TokenRecord

from ..view import STAFF, View


async def who_could_act(view: View, day: date | None, role: Role | None) -> list[TokenRecord]:
    """At any moment of that day, in UTC."""
    view.require(*STAFF)
    start, end = (
        datetime.combine(day or view.now.date(), each, UTC) for each in (time.min, time.max)
    )
    records = (each.data for each in await view.latest(TokenRecord))
    valid = (each for each in records if (each.issued or start) <= end and each.end > start)
    return sorted(
        (each for each in valid if role in (None, each.role)), key=lambda e: (e.role, e.name)
    )
