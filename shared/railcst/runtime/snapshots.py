"""Every stream's latest event as of a position, without reading the whole log each time."""

from dataclasses import dataclass

from railcst.deciding import Ledger
from railcst.eventlog import EventLog
from railcst.eventlog.tail import Tail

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

    async def shared_at(self, position: int, tail: Tail | None = None) -> Ledger:
        """Not to be changed. With the log's `tail`, a recent position needs no query."""
        log = tail or self._log
        earlier = (each for each in self._kept if each.position <= position)
        start = max(earlier, key=lambda each: each.position, default=None)
        if start and start.leaf != await log.leaf_at(start.position):
            self._kept, start = [], None
        if start and start.position == position:
            return start.ledger
        leaf = await log.leaf_at(position)
        ledger = start.ledger.copy() if start else Ledger()
        for event in await log.heads(start.position if start else 0, position):
            ledger.evolve(self._log.recent.shared(event))
        self._kept = [*self._kept[-_KEPT:], _Snapshot(position, leaf, ledger)]
        return ledger
