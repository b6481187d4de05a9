"""A service's state: the latest event of each stream that it knows."""

from collections.abc import Iterable, Iterator
from typing import TypeVar, cast

from railcst.events import Event, Fact

F = TypeVar("F", bound=Fact)


def _prefix(stream: str) -> tuple[str, str]:
    family, first, *_ = (*stream.split("/", 2), "")
    return family, first


class Ledger:
    def __init__(self, events: Iterable[Event[Fact]] = ()) -> None:
        self._by_prefix: dict[tuple[str, str], dict[str, Event[Fact]]] = {}
        for event in events:
            self.evolve(event)

    def evolve(self, event: Event[Fact]) -> bool:
        """Takes the event unless it is stale, so order and repetition do not matter."""
        streams = self._by_prefix.setdefault(_prefix(event.stream), {})
        held = streams.get(event.stream)
        if held and held.version >= event.version:
            return False
        streams[event.stream] = event
        return True

    def at(self, stream: str) -> Event[Fact] | None:
        return self._by_prefix.get(_prefix(stream), {}).get(stream)

    def get(self, fact: type[F], *path: object) -> Event[F] | None:
        return cast(Event[F] | None, self.at(fact.stream(*path)))

    def data(self, fact: type[F], *path: object) -> F | None:
        event = self.get(fact, *path)
        return event.data if event else None

    def all(self, fact: type[F], first: object = None) -> list[Event[F]]:
        """The family's events by stream name; or those whose path starts with `first`."""
        firsts = self.firsts(fact) if first is None else [str(first)]
        groups = (self._by_prefix.get((fact.family, each), {}) for each in firsts)
        return [cast(Event[F], group[stream]) for group in groups for stream in sorted(group)]

    def firsts(self, fact: type[Fact]) -> list[str]:
        return sorted(first for family, first in self._by_prefix if family == fact.family)

    def copy(self) -> "Ledger":
        return self.without()

    def without(self, *facts: type[Fact]) -> "Ledger":
        """A copy that knows nothing of these families."""
        families = {fact.family for fact in facts}
        twin = Ledger()
        twin._by_prefix = {
            prefix: streams.copy()
            for prefix, streams in self._by_prefix.items()
            if prefix[0] not in families
        }
        return twin

    def __iter__(self) -> Iterator[Event[Fact]]:
        return (event for streams in self._by_prefix.values() for event in streams.values())
