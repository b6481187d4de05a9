"""A service's state: the latest event of each stream that it knows."""

from collections.abc import Iterable, Iterator
from typing import TypeVar, cast

from railcst.events import Event, Fact

F = TypeVar("F", bound=Fact)


def _shelf(stream: str) -> tuple[str, str]:
    family, first, *_ = (*stream.split("/", 2), "")
    return family, first


class Ledger:
    def __init__(self, events: Iterable[Event[Fact]] = ()) -> None:
        self._shelves: dict[tuple[str, str], dict[str, Event[Fact]]] = {}
        for event in events:
            self.evolve(event)

    def evolve(self, event: Event[Fact]) -> bool:
        """Takes the event unless it is stale, so order and repetition do not matter."""
        shelf = self._shelves.setdefault(_shelf(event.stream), {})
        if (held := shelf.get(event.stream)) and held.version >= event.version:
            return False
        shelf[event.stream] = event
        return True

    def at(self, stream: str) -> Event[Fact] | None:
        return self._shelves.get(_shelf(stream), {}).get(stream)

    def get(self, fact: type[F], *path: object) -> Event[F] | None:
        return cast(Event[F] | None, self.at(fact.stream(*path)))

    def data(self, fact: type[F], *path: object) -> F | None:
        event = self.get(fact, *path)
        return event.data if event else None

    def all(self, fact: type[F], first: object = None) -> list[Event[F]]:
        """The family's events by stream name; or those whose path starts with `first`."""
        firsts = self.firsts(fact) if first is None else [str(first)]
        shelves = (self._shelves.get((fact.family, each), {}) for each in firsts)
        return [cast(Event[F], shelf[stream]) for shelf in shelves for stream in sorted(shelf)]

    def firsts(self, fact: type[Fact]) -> list[str]:
        return sorted(first for family, first in self._shelves if family == fact.family)

    def copy(self) -> "Ledger":
        twin = Ledger()
        twin._shelves = {name: shelf.copy() for name, shelf in self._shelves.items()}
        return twin

    def __iter__(self) -> Iterator[Event[Fact]]:
        return (event for shelf in self._shelves.values() for event in shelf.values())
