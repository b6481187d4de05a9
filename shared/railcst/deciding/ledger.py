"""A service's state: the latest event of each stream that it knows."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar, cast

from railcst.events import Event, Fact
from railcst.events.envelope import PROCEDURE_VERSION

F = TypeVar("F", bound=Fact)


def _prefix(stream: str) -> tuple[str, str]:
    family, first, *_ = (*stream.split("/", 2), "")
    return family, first


class Ledger:
    """A stream that a void event has ended is absent for all but `at` and iteration."""

    def __init__(self, events: Iterable[Event[Fact]] = (), begun_under: int | None = None) -> None:
        self._by_prefix: dict[tuple[str, str], dict[str, Event[Fact]]] = {}
        self._own: set[tuple[str, str]] = set()
        self._ended: dict[str, Event[Fact]] = {}
        self._begun_under = begun_under
        for event in events:
            self.evolve(event)

    @property
    def begun_under(self) -> int:
        """The procedure version of the log's beginning. Every fact says it."""
        return self._begun_under or PROCEDURE_VERSION

    def begin(self, version: int) -> None:
        """For a ledger that has no fact to tell it yet."""
        self._begun_under = self._begun_under or version

    def evolve(self, event: Event[Fact]) -> bool:
        """Takes the event unless it is stale, so order and repetition do not matter."""
        held, prefix = self.at(event.stream), _prefix(event.stream)
        if held and held.version >= event.version:
            return False
        self._begun_under = self._begun_under or event.begun_under
        if prefix not in self._own:  # Copies share each group until one of them changes it.
            self._by_prefix[prefix] = dict(self._by_prefix.get(prefix, {}))
            self._own.add(prefix)
        streams = self._by_prefix.setdefault(prefix, {})
        if event.is_void:
            self._ended[event.stream] = event
            streams.pop(event.stream, None)
            if not streams:
                del self._by_prefix[prefix]
        else:
            self._ended.pop(event.stream, None)
            streams[event.stream] = event
        return True

    def at(self, stream: str) -> Event[Fact] | None:
        return self._by_prefix.get(_prefix(stream), {}).get(stream) or self._ended.get(stream)

    def last(self, fact: type[F], *path: object) -> Event[F] | None:
        """The stream's last event, even if it is void."""
        return cast(Event[F] | None, self.at(fact.stream(*path)))

    def get(self, fact: type[F], *path: object) -> Event[F] | None:
        event = self.last(fact, *path)
        return None if event is None or event.is_void else event

    def data(self, fact: type[F], *path: object) -> F | None:
        event = self.get(fact, *path)
        return event.data if event else None

    def all(self, fact: type[F], first: object = None) -> list[Event[F]]:
        """The family's events by stream name; or those whose path starts with `first`."""
        firsts = self.firsts(fact) if first is None else [str(first)]
        groups = (self._by_prefix.get((fact.family, each), {}) for each in firsts)
        return [cast(Event[F], group[stream]) for group in groups for stream in sorted(group)]

    def streams(self, fact: type[F], first: object) -> Mapping[str, Event[F]]:
        """Those whose path starts with `first`, by name and in no order."""
        return cast(Mapping[str, Event[F]], self._by_prefix.get((fact.family, str(first)), {}))

    def firsts(self, fact: type[Fact]) -> list[str]:
        return sorted(first for family, first in self._by_prefix if family == fact.family)

    def copy(self) -> "Ledger":
        return self.without()

    def without(self, *facts: type[Fact]) -> "Ledger":
        """A copy that knows nothing of these families."""
        families = {fact.family for fact in facts}
        twin = Ledger(begun_under=self._begun_under)
        self._own = set()
        twin._by_prefix = self._by_prefix.copy()
        for prefix in self._by_prefix if families else ():
            if prefix[0] in families:
                del twin._by_prefix[prefix]
        twin._ended = {s: e for s, e in self._ended.items() if _prefix(s)[0] not in families}
        return twin

    def only(self, events: Iterable[Event[Fact]]) -> "Ledger":
        """A ledger of the same log that holds just these."""
        return Ledger(events, self._begun_under)

    def __iter__(self) -> Iterator[Event[Fact]]:
        for streams in (*self._by_prefix.values(), self._ended):
            yield from streams.values()
