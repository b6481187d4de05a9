"""Figures that are accepted but questioned. A doubt never changes an outcome."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from itertools import dropwhile, islice
from statistics import median_low

from .figures import FIGURES, PARTS, PLAUSIBLE, TOTALS
from .units import Figures, Series, plain_name

REACH = 5
_JUMP = Fraction(3, 2)
# Passenger-km halved nearly everywhere in 2020 and came back by 2023.
_PANDEMIC, _PANDEMIC_JUMP = range(2020, 2024), 4
_LARGE = 10
"""With a mean of 10, a Poisson count is 0 once in 22,000 years."""
_LEAST_KM_PER_ACCIDENT = 10_000
# A whole, its parts, and whether they make up all of it.
_WHOLES = [(whole, parts, whole in TOTALS) for whole, parts in PARTS.items() if parts]


class Cause(StrEnum):
    JUMP = "scaling_base_jumps"
    POWER_OF_TEN = "scaling_base_off_by_power_of_ten"
    SUM = "categories_do_not_add_up"
    PART = "part_larger_than_whole"
    ZERO = "zero_among_large_years"


@dataclass(frozen=True)
class Doubt:
    state: str
    year: int
    cause: Cause
    figures: tuple[str, ...]
    detail: str


_Found = Iterator[tuple[Cause, tuple[str, ...], str]]


def _number(value: Fraction) -> str:
    return f"{int(value):,}" if value.denominator == 1 else f"{float(value):,.12g}"


def _nearest(series: Series, figure: str, year: int, direction: int) -> list[tuple[int, Fraction]]:
    """The years on one side that have the figure, nearest first."""
    years = range(year + direction, year + direction * (REACH + 1), direction)
    return [(y, series[y][figure]) for y in years if figure in series.get(y, ())]


def _power_of_ten(ratio: Fraction) -> int:
    power = round(log := math.log10(ratio))
    return power if abs(log - power) < 0.2 else 0


def _scaling_base(series: Series, year: int, figure: str) -> _Found:
    value, (least, most) = series[year][figure], PLAUSIBLE[figure]
    said = f"{plain_name(figure)} is {_number(value)}"
    if not least <= value <= most:
        yield Cause.POWER_OF_TEN, (figure,), f"{said}, which fits no railway; is its unit right?"
        return
    before, after = ([e for e in _nearest(series, figure, year, way) if e[1]] for way in (-1, 1))
    # Whole numbers sort far quicker than fractions.
    near = (each if each.denominator > 1 else each.numerator for _, each in (*before, *after))
    usual = Fraction(median_low([value, *near]))
    if power := _power_of_ten(value / usual):
        yield (
            Cause.POWER_OF_TEN,
            (figure,),
            f"{said}, about 10^{power} times the usual {_number(usual)}",
        )
    elif figure == "train_km" and series[year].get("accidents", 0) * _LEAST_KM_PER_ACCIDENT > value:
        yield (
            Cause.POWER_OF_TEN,
            (figure,),
            f"{said}, far too few for its accidents; is its unit right?",
        )
    # A return to normal after a slip of the decimal mark is no jump.
    elif last := next((each for each in before if not _power_of_ten(each[1] / usual)), None):
        pandemic = (
            figure == "passenger_km" and year >= _PANDEMIC.start and last[0] < _PANDEMIC.stop - 1
        )
        if max(value / last[1], last[1] / value) > (_PANDEMIC_JUMP if pandemic else _JUMP):
            yield Cause.JUMP, (figure,), f"{said}, after {_number(last[1])} in {last[0]}"


def _zero(series: Series, year: int, figure: str) -> _Found:
    around: list[Fraction] = []
    for direction in (-1, 1):
        values = (value for _, value in _nearest(series, figure, year, direction))
        around += islice(
            dropwhile(lambda value: not value, values), 2
        )  # Past its own run of zeros.
    if len(around) > 1 and min(around) >= _LARGE:
        detail = (
            f"{plain_name(figure)} is 0, but at least {_number(min(around))} in the years around it"
        )
        yield Cause.ZERO, (figure,), detail


def _wholes(figures: Figures) -> _Found:
    for whole, parts, exhaustive in _WHOLES:
        known = [part for part in parts if part in figures]
        if whole not in figures or not known:
            continue
        total, said = sum((figures[part] for part in known), Fraction(0)), _number(figures[whole])
        if larger := [part for part in known if figures[part] > figures[whole]]:
            part = f"{plain_name(larger[0])} is {_number(figures[larger[0]])}"
            detail = f"{part}, but {plain_name(whole)} only {said}"
            yield Cause.PART, (*larger, whole), detail
        elif total > figures[whole] or (
            exhaustive and len(known) == len(parts) and total < figures[whole]
        ):
            detail = f"{plain_name(whole)} is {said}, but its categories add up to {_number(total)}"
            yield Cause.SUM, (whole, *known), detail


def doubts_of_year(state: str, series: Series, year: int) -> tuple[Doubt, ...]:
    """Looks at most `REACH` years to either side."""
    found = list(_wholes(series[year]))
    for figure in (name for name in FIGURES if name in series[year]):
        if not series[year][figure]:
            found += _zero(series, year, figure)
        elif figure in PLAUSIBLE:
            found += _scaling_base(series, year, figure)
    return tuple(Doubt(state, year, *each) for each in found)


def find_doubts(state: str, series: Series) -> tuple[Doubt, ...]:
    return tuple(doubt for year in sorted(series) for doubt in doubts_of_year(state, series, year))
