"""Working a fact out once, though a service and a rehearsal both ask for it."""

from collections.abc import Callable, Hashable, Iterable
from threading import Lock
from typing import Generic, TypeVar

from railcst.events import Event, Fact

T = TypeVar("T")


class Once(Generic[T]):
    """The latest results of a pure function of facts.

    Facts are told apart by identity. A process holds one object for each stored event, and a
    rehearsal gets the same results from here as the service, so both ask with the same objects.
    """

    def __init__(self, kept: int) -> None:
        self._kept, self._lock = kept, Lock()
        # With the facts, so that no other object can take their identity.
        self._results: dict[Hashable, tuple[T, list[Fact]]] = {}

    def get(
        self, about: Hashable, inputs: Iterable[Event[Fact] | None], work: Callable[[], T]
    ) -> T:
        """`about` and `inputs` must name all that the result depends on."""
        facts = [each.data for each in inputs if each]
        key = about, *map(id, facts)
        if known := self._results.get(key):
            return known[0]
        result = work()
        with self._lock:
            if len(self._results) >= self._kept:
                del self._results[next(iter(self._results))]
            return self._results.setdefault(key, (result, facts))[0]
