"""The single highest-consequence accident of point 3.2.3."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from .units import CASUALTIES, HARMS, Category, Figures, casualties, fwsi


@dataclass(frozen=True)
class Accident:
    """With no casualties, it says that its period had no accident to report."""

    date: datetime.date
    casualties: dict[str, int]

    @property
    def figures(self) -> Figures:
        return {name: Fraction(self.casualties.get(name, 0)) for name in CASUALTIES}

    def fwsi(self, category: Category = Category.WHOLE_SOCIETY) -> Fraction:
        return fwsi(self.figures, category) or Fraction(0)

    def excess(self, year: Figures, categories: Iterable[Category] = Category) -> list[str]:
        """Where this one accident has more casualties than its whole year reported."""
        found, own = [], self.figures
        for category in categories:
            for harm in HARMS:
                here, total = casualties(own, category, harm), casualties(year, category, harm)
                if here and total is not None and here > total:
                    found.append(
                        f"{here} {harm} among {category}, but the return for "
                        f"{self.date.year} has {total}".replace("_", " ")
                    )
        return found


@dataclass(frozen=True)
class Answer:
    """An authority's word on the worst accident of exactly these years."""

    years: tuple[int, ...]
    worst: Accident | None


@dataclass(frozen=True)
class Accidents:
    """What is known of one state's single accidents."""

    listed: tuple[Accident, ...] = ()
    answers: tuple[Answer, ...] = ()

    def worst(self, years: Sequence[int]) -> Answer | None:
        """None where it is not known. Of two equally bad accidents, the later one."""
        for answer in reversed(self.answers):
            # An answer on other years says nothing of a year that it was not asked about.
            covered = set(years) <= set(answer.years)
            if covered and (answer.worst is None or answer.worst.date.year in years):
                return Answer(tuple(years), answer.worst)
        listed = [accident for accident in self.listed if accident.date.year in years]
        if not listed:
            return None
        worst = max(listed, key=lambda a: (a.fwsi(), a.date, tuple(a.figures.values())))
        return Answer(tuple(years), worst if worst.fwsi() else None)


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
