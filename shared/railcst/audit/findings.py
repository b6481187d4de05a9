"""What an audit has checked, and what it found."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime

_MOST_FINDINGS = 200


@dataclass(frozen=True)
class Finding:
    where: str
    cause: str

    def __str__(self) -> str:
        return f"{self.where}: {self.cause}"


@dataclass
class Findings:
    checked: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    problems: list[Finding] = field(default_factory=list)
    """The first ones; `count` has them all."""
    count: int = 0
    proved: int = 0
    """By verify: the last event that a trusted checkpoint covers, and below its time."""
    proved_until: datetime | None = None
    contradicts_a_checkpoint: bool = False
    """By verify: the first problem is that the events are not those that were signed."""
    files_read_differently: int = 0
    """By replay: files in which today's reader finds something else than an earlier one did."""
    strict: bool = False
    """Each such file is a failure."""

    def read_differently(self, where: str, cause: str) -> None:
        self.files_read_differently += 1
        if self.strict:
            self.add(where, cause)
        else:
            self.notes.append(f"{where} {cause}")

    def take_on_trust(self, request: str, cause: str) -> None:
        self.notes.append(f"request {request} is taken on trust: {cause}")

    def add(self, where: str, cause: str) -> None:
        self.count += 1
        if self.count <= _MOST_FINDINGS:
            self.problems.append(Finding(where, cause))


def span(first: int, last: int) -> str:
    return f"event {first}" if first >= last else f"events {first} to {last}"
