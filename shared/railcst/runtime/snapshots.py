"""Every stream's latest event as of a position, without reading the whole log each time."""

from dataclasses import dataclass
from datetime import datetime
from weakref import WeakValueDictionary

from railcst.deciding import Ledger
from railcst.eventlog import EventLog
from railcst.events import Event, Fact

_KEPT = 32


@dataclass(frozen=True)
class _Snapshot:
    position: int
    leaf: bytes | None
    """Of the event at that position. Another there means that the database was put back."""
    ledger: Ledger


class Snapshots:
    def __init__(self, log: EventLog) -> None:
        self._log = log
        self._kept: list[_Snapshot] = []
        self._events = WeakValueDictionary[tuple[str, datetime], Event[Fact]]()

    async def at(self, position: int) -> Ledger:
        """The caller's own copy."""
        return (await self.shared_at(position)).copy()

    async def shared_at(self, position: int) -> Ledger:
        """Not to be changed."""
        earlier = (each for each in self._kept if each.position <= position)
        start = max(earlier, key=lambda each: each.position, default=None)
        if start and start.leaf != await self._log.leaf_at(start.position):
            self._kept, start = [], None
        if start and start.position == position:
            return start.ledger
        leaf = await self._log.leaf_at(position)
        ledger = start.ledger.copy() if start else Ledger()
        for event in await self._log.heads(start.position if start else 0, position):
            # One object for each event, so that it is decoded once for all snapshots.
            ledger.evolve(self._events.setdefault((event.id, event.time), event))
        self._kept = [*self._kept[-_KEPT:], _Snapshot(position, leaf, ledger)]
        return ledger
