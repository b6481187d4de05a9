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

    def add(self, where: str, cause: str) -> None:
        self.count += 1
        if self.count <= _MOST_FINDINGS:
            self.problems.append(Finding(where, cause))


def span(first: int, last: int) -> str:
    return f"event {first}" if first >= last else f"events {first} to {last}"
