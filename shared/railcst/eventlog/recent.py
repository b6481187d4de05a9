"""What this process has heard of the latest appends, without asking the database."""

from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256
from weakref import WeakValueDictionary

from railcst.events import Event, Fact

_KEPT = 2000


def leaf_of(body: bytes) -> bytes:
    """As the log's column `leaf` has it."""
    return sha256(b"\0" + body).digest()


@dataclass(frozen=True, slots=True)
class Heard:
    type: str
    leaf: bytes
    event: Event[Fact] | None = None
    """Only if this process appended it."""


class Recent:
    """It has gaps, and may hold a history that a failover has lost. So check what you take."""

    def __init__(self) -> None:
        self._heard: dict[int, Heard] = {}
        self._objects = WeakValueDictionary[int, Event[Fact]]()
        self._expected = WeakValueDictionary[bytes, Event[Fact]]()
        self.end = 0
        """The highest position heard of."""

    def at(self, position: int) -> Heard | None:
        return self._heard.get(position)

    def expect(self, events: Iterable[Event[Fact]]) -> None:
        """The database may announce our own events before it answers their commit."""
        self._expected.update((leaf_of(each.body), each) for each in events)

    def add(self, position: int, kind: str, leaf: bytes) -> bool:
        """Of a committed event. Gives whether that was news."""
        self.end = max(self.end, position)
        known = self._heard.get(position)
        if known and known.leaf == leaf:
            return False
        if own := self._expected.pop(leaf, None):
            own.position, self._objects[position] = position, own
        self._heard[position] = Heard(kind, leaf, own)
        if len(self._heard) > _KEPT:
            del self._heard[next(iter(self._heard))]
        return True

    def shared(self, event: Event[Fact]) -> Event[Fact]:
        """One object for each stored event, so that it is decoded and worked on once."""
        known = self._objects.get(event.position)
        if known is None or known.body != event.body:
            known = self._objects[event.position] = event
        return known

    def own(self, position: int) -> Event[Fact] | None:
        heard = self._heard.get(position)
        return heard.event if heard else None

    def clear(self) -> None:
        self._heard, self.end = {}, 0
