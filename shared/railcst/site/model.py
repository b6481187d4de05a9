"""What the site is made from, and what it is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from railcst.method import Result, Verdict
from railcst.report.edition import Edition

Difference = tuple[Verdict | None, Verdict | None]
"""A result in one edition, and in another."""


@dataclass(frozen=True)
class Issued:
    """An edition as its year's list has it today."""

    number: int
    time: datetime
    reason: str
    issuer: str | None
    retracted: datetime | None
    verdicts: Sequence[Verdict]


@dataclass(frozen=True)
class Year:
    year: int
    editions: Sequence[Issued]
    """Oldest first."""

    @property
    def in_force(self) -> Issued | None:
        return next((each for each in reversed(self.editions) if not each.retracted), None)

    def status(self, number: int) -> str:
        if self.editions[number - 1].retracted:
            return "retracted"
        return "in_force" if self.in_force and self.in_force.number == number else "superseded"

    def before(self, number: int) -> Issued | None:
        """The edition that was in force when this one was published."""
        time = self.editions[number - 1].time
        earlier = reversed(self.editions[: number - 1])
        return next((e for e in earlier if not e.retracted or e.retracted > time), None)

    def differences(self, first: int, second: int, state: str | None) -> list[Difference]:
        """The outcomes that differ between two editions. Without a state, those of all."""
        one, other = (
            {(v.state, v.category): v for v in self.editions[number - 1].verdicts}
            for number in (first, second)
        )
        pairs = ((one.get(key), other.get(key)) for key in one | other if state in (None, key[0]))
        return [(a, b) for a, b in pairs if _as_shown(a) != _as_shown(b)]


def _as_shown(verdict: Verdict | None) -> object:
    return (verdict.outcome, verdict.provisional) if verdict else None


@dataclass(frozen=True)
class PublicEdition:
    edition: Edition
    number: int
    event: str
    """The id of the event that published it."""
    earlier: Mapping[str, Sequence[Result]]
    """For each of its states, the published results of the years before, oldest first."""
    proofs: Mapping[str, bytes]
    """By state. A state lacks one if its event is not signed, or names a person."""
    has_new_reports: bool
    """The reports that were kept for it are not for the public, so the site makes its own."""

    def of_state(self, state: str) -> Edition:
        own = (each for each in self.edition.results if each.state == state)
        return replace(self.edition, state=state, history=[*self.earlier[state], *own])


@dataclass(frozen=True)
class Picture:
    """A PNG, which is made when it is asked for."""

    svg: bytes


@dataclass(frozen=True)
class Report:
    """A report, which is made when it is asked for. Its fields name all that it depends on."""

    event: str
    year: int
    number: int
    ending: str
    state: str | None
    is_retracted: bool
    is_signed: bool
    is_new: bool
    language: str
    catalogue: str
    """The version of the translation."""


Files = dict[str, bytes | Picture | Report]
"""By path."""
