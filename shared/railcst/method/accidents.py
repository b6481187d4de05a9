"""The single highest-consequence accident of point 3.2.3."""

import datetime
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from railcst.text import say

from .figures import CASUALTIES, HARMS
from .units import Category, Figures, casualties, fwsi


@dataclass(frozen=True)
class Accident:
    """With no casualties, it says that its period had no accident to report."""

    date: datetime.date
    casualties: dict[str, int]

    @property
    def figures(self) -> Figures:
        return {name: Fraction(self.casualties.get(name, 0)) for name in CASUALTIES}

    @property
    def key(self) -> tuple[object, ...]:
        """Orders accidents, and is the same for two rows that tell of the same one."""
        return self.date, *self.figures.values()

    def fwsi(self, category: Category = Category.WHOLE_SOCIETY) -> Fraction:
        return fwsi(self.figures, category) or Fraction(0)

    def excess(self, year: Figures, categories: Iterable[Category] = Category) -> list[str]:
        """Where this one accident has more casualties than its whole year reported."""
        found: list[str] = []
        own = self.figures
        for category in categories:
            for harm in HARMS:
                here, total = casualties(own, category, harm), casualties(year, category, harm)
                if here and total is not None and here > total:
                    about = {"harm": harm, "category": category, "year": self.date.year}
                    found.append(say("accidents.excess", **about, here=here, total=total))
        return found


@dataclass(frozen=True)
class Answer:
    """An authority's word on the worst accident of exactly these years."""

    years: tuple[int, ...]
    worst: Accident | None
    overrules: tuple[Accident, ...] = ()
    """The rows of these years that had been sent before it."""


def _worst_of(accidents: Iterable[Accident]) -> Accident | None:
    """Of two equally bad accidents, the later one."""
    harmful = (each for each in accidents if each.fwsi())
    return max(harmful, key=lambda a: (a.fwsi(), a.date, tuple(a.figures.values())), default=None)


@dataclass(frozen=True)
class Accidents:
    """What is known of one state's single accidents."""

    listed: tuple[Accident, ...] = ()
    answers: tuple[Answer, ...] = ()
    in_view: tuple[tuple[int, ...], ...] | None = None
    """For each listed row, the years whose returns were in when it was sent. None: all were."""

    def _answer_on(self, years: Sequence[int]) -> Answer | None:
        for answer in reversed(self.answers):
            # An answer on other years says nothing of a year that it was not asked about.
            covered = set(years) <= set(answer.years)
            if covered and (answer.worst is None or answer.worst.date.year in years):
                return answer
        return None

    def worst(self, years: Sequence[int]) -> Answer | None:
        """As version 1 has it: an answer, or else any row of these years. None if unknown."""
        if answer := self._answer_on(years):
            return Answer(tuple(years), answer.worst)
        listed = [accident for accident in self.listed if accident.date.year in years]
        return Answer(tuple(years), _worst_of(listed)) if listed else None

    def worst_in_view(self, years: Sequence[int], reported: Collection[int]) -> Answer | None:
        """None until something was said with the whole period in view."""
        if not years:
            return None

        def settles(seen: tuple[int, ...]) -> bool:
            # Where the period's last year has no return at all, a later one stands in for it.
            last = years[-1]
            return last in seen or (last not in reported and max(seen, default=0) > last)

        rows = [number for number, row in enumerate(self.listed) if row.date.year in years]
        answer = self._answer_on(years)
        if not answer and not any(self.in_view is None or settles(self.in_view[n]) for n in rows):
            return None
        # What an answer has overruled stays so, whichever years are asked about.
        overruled = [row for each in self.answers for row in each.overrules]
        known = [self.listed[n] for n in rows if self.listed[n] not in overruled]
        since = self.answers[self.answers.index(answer) :] if answer else self.answers
        known += (each.worst for each in since if each.worst and each.worst.date.year in years)
        return Answer(tuple(years), _worst_of(known))


class ExclusionStatus(StrEnum):
    EXCLUDED = "excluded"
    NOT_WORSE = "not_worse"
    NO_YEARS = "no_years_outside_base"
    AWAITED = "awaited"
    INCONSISTENT = "inconsistent"
    CLOSED = "closed_unanswered"


@dataclass(frozen=True)
class Exclusion:
    status: ExclusionStatus
    recent_years: tuple[int, ...]
    base_years: tuple[int, ...]
    recent: Accident | None = None
    base: Accident | None = None
    point: str = "3.2.3"

    @property
    def is_open(self) -> bool:
        return self.status in (ExclusionStatus.AWAITED, ExclusionStatus.INCONSISTENT)
