"""What the site is made from, and what it is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from railcst.method import Result, Verdict
from railcst.report.edition import Edition


@dataclass(frozen=True)
class Issued:
    """An edition as its year's list has it today."""

    number: int
    time: datetime
    reason: str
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


Files = dict[str, bytes | Picture | Report]
"""By path."""
