"""Figures that are accepted but questioned. A doubt never changes an outcome."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from itertools import dropwhile, islice
from statistics import median_low

from railcst.text import Parameters, Worded, say

from .figures import FIGURES, PARTS, PLAUSIBLE, TOTALS
from .units import Series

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
    UNREAD_TEXT = "text_not_understood"


@dataclass(frozen=True)
class Doubt(Worded):
    text_field = "detail"
    state: str
    year: int
    cause: Cause
    figures: tuple[str, ...]
    detail: str
    code: str = ""
    parameters: Parameters = field(default_factory=dict, hash=False)


_Found = Iterator[tuple[Cause, tuple[str, ...], str]]
_Number = Fraction | int
_Figures = Mapping[str, _Number]
_Series = Mapping[int, _Figures]


def _with_integers(series: Series, years: Iterable[int]) -> _Series:
    """The same numbers. Integers add up and compare far quicker than whole fractions."""
    return {
        year: {
            name: value.numerator if value.denominator == 1 else value
            for name, value in series[year].items()
        }
        for year in years
    }


def _nearest(series: _Series, figure: str, year: int, direction: int) -> list[tuple[int, _Number]]:
    """The years on one side that have the figure, nearest first."""
    years = range(year + direction, year + direction * (REACH + 1), direction)
    return [(y, series[y][figure]) for y in years if figure in series.get(y, ())]


def _power_of_ten(value: _Number, usual: _Number) -> int:
    power = round(log := math.log10(value / usual))
    return power if abs(log - power) < 0.2 else 0


def _scaling_base(series: _Series, year: int, figure: str) -> _Found:
    value, (least, most) = series[year][figure], PLAUSIBLE[figure]
    about = {"figure": figure, "value": value}
    if not least <= value <= most:
        yield Cause.POWER_OF_TEN, (figure,), say("doubt.implausible", **about)
        return
    before, after = ([e for e in _nearest(series, figure, year, way) if e[1]] for way in (-1, 1))
    usual = median_low([value, *(each for _, each in (*before, *after))])
    if power := _power_of_ten(value, usual):
        detail = say("doubt.power_of_ten", **about, power=power, usual=usual)
        yield Cause.POWER_OF_TEN, (figure,), detail
    elif figure == "train_km" and series[year].get("accidents", 0) * _LEAST_KM_PER_ACCIDENT > value:
        yield Cause.POWER_OF_TEN, (figure,), say("doubt.few_train_km", **about)
    # A return to normal after a slip of the decimal mark is no jump.
    elif last := next((each for each in before if not _power_of_ten(each[1], usual)), None):
        pandemic = (
            figure == "passenger_km" and year >= _PANDEMIC.start and last[0] < _PANDEMIC.stop - 1
        )
        lower, higher = sorted((value, last[1]))
        jump = _PANDEMIC_JUMP if pandemic else _JUMP
        if higher * jump.denominator > lower * jump.numerator:
            yield Cause.JUMP, (figure,), say("doubt.jump", **about, earlier=last[1], year=last[0])


def _zero(series: _Series, year: int, figure: str) -> _Found:
    around: list[_Number] = []
    for direction in (-1, 1):
        values = (value for _, value in _nearest(series, figure, year, direction))
        past_own_zeros = dropwhile(lambda value: not value, values)
        around += islice(past_own_zeros, 2)
        if around and min(around) < _LARGE:
            return
    if len(around) > 1:
        yield Cause.ZERO, (figure,), say("doubt.zero", figure=figure, least=min(around))


def _wholes(figures: _Figures) -> _Found:
    for whole, parts, exhaustive in _WHOLES:
        known = [part for part in parts if part in figures]
        if whole not in figures or not known:
            continue
        total = sum(figures[part] for part in known)
        about = {"figure": whole, "value": figures[whole]}
        larger = [part for part in known if figures[part] > figures[whole]]
        is_whole = exhaustive and len(known) == len(parts)
        if larger:
            detail = say("doubt.part", **about, part=larger[0], part_value=figures[larger[0]])
            yield Cause.PART, (*larger, whole), detail
        elif total > figures[whole] or (is_whole and total < figures[whole]):
            yield Cause.SUM, (whole, *known), say("doubt.sum", **about, sum=total)


def _of_year(state: str, series: _Series, year: int) -> tuple[Doubt, ...]:
    found = list(_wholes(series[year]))
    for figure in (name for name in FIGURES if name in series[year]):
        if not series[year][figure]:
            found += _zero(series, year, figure)
        elif figure in PLAUSIBLE:
            found += _scaling_base(series, year, figure)
    return tuple(Doubt(state, year, *each) for each in found)


def doubts_of_year(state: str, series: Series, year: int) -> tuple[Doubt, ...]:
    """Looks at most `REACH` years to either side."""
    near = (each for each in series if abs(each - year) <= REACH)
    return _of_year(state, _with_integers(series, near), year)


def find_doubts(state: str, series: Series) -> tuple[Doubt, ...]:
    plain = _with_integers(series, series)
    return tuple(doubt for year in sorted(series) for doubt in _of_year(state, plain, year))
