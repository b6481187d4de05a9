"""The log itself, for the few decisions that the latest events cannot settle.

It may reach past the request in hand, so a decider bounds it by that position, or by its ledger.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, cast

from railcst.events import Event, Fact, Request
from railcst.events.answers import Answered


class History(Protocol):
    def stream(self, name: str) -> Sequence[Event[Fact]]:
        """Oldest first. That of a request holds it and its answer."""

    def requests(self, kinds: Collection[str]) -> Sequence[Event[Fact]]:
        """The requests of these types and their answers, in the log's order."""

    def file(self, sha256: str) -> bytes | None: ...


@dataclass(frozen=True)
class MemoryHistory:
    """These events and files, after those of an earlier history."""

    events: Sequence[Event[Fact]] = ()
    files: Mapping[str, bytes] = field(default_factory=dict)
    earlier: History | None = None

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        before = self.earlier.stream(name) if self.earlier is not None else ()
        known = len(before)
        return [*before, *(e for e in self.events if e.stream == name and e.version > known)]

    def requests(self, kinds: Collection[str]) -> Sequence[Event[Fact]]:
        found = list(self.earlier.requests(kinds)) if self.earlier is not None else []
        streams = {e.stream for e in (*found, *self.events) if e.type in kinds}
        known = {(each.stream, each.version) for each in found}
        later = (each for each in self.events if (each.stream, each.version) not in known)
        return found + [each for each in later if each.stream in streams]

    def file(self, sha256: str) -> bytes | None:
        if sha256 in self.files:
            return self.files[sha256]
        return self.earlier.file(sha256) if self.earlier is not None else None


@dataclass(frozen=True)
class WithoutFiles(MemoryHistory):
    def file(self, sha256: str) -> bytes | None:
        return None


@dataclass(frozen=True)
class Accepted:
    request: Event[Request]
    answer: Event[Answered]


def accepted(events: Iterable[Event[Fact]]) -> list[Accepted]:
    """The accepted requests among these events, in the order in which they were decided."""
    requests, found = {}, []
    for event in events:
        if event.version == 1:
            requests[event.stream] = cast(Event[Request], event)
        elif isinstance(event.data, Answered) and not event.data.refusal:
            found.append(Accepted(requests[event.stream], cast(Event[Answered], event)))
    return found
