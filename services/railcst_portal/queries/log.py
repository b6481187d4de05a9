"""A stretch of the log, a line for each event."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from railcst.eventlog.reading import SELECT_LAZY
from railcst.events import decode

from ..base.view import STAFF, View


@dataclass(frozen=True)
class Line:
    position: int
    time: datetime
    type: str
    stream: str
    by: str
    """A person, or else the service."""


@lru_cache(maxsize=256)
def _author(body: bytes, kind: str) -> str:
    """A draft is slow to decode, and the log's end is looked at again and again."""
    event = decode(body, kind=kind)
    return str(event.actor or event.source.rpartition("/")[2])


async def lines(view: View, last: int, count: int) -> list[Line]:
    """Newest first."""
    view.require(*STAFF)
    query = f"{SELECT_LAZY} WHERE position > $1 AND position <= $2 ORDER BY position DESC"
    return [
        Line(r["position"], r["time"], r["type"], r["stream"], _author(r["body"], r["type"]))
        for r in await view.log.pool.fetch(query, last - count, last)
    ]
