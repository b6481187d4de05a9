"""The weighted average of points 2.3.1 and 3.3.1."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm, prod

from railcst.text import say

from .exact import Exact
from .periods import MethodError
from .units import Observation


@dataclass(frozen=True)
class Average:
    mean: Exact
    weights: tuple[Exact, ...]
    """1 ÷ ABSDIFF for each year; empty where every observation is zero."""
    value: Exact


def weigh(values: Sequence[Fraction | int]) -> Average:
    if not values:
        raise MethodError(say("method.no_values"))
    # Whole numbers over one denominator: as exact as fractions, without a gcd at every step.
    common = lcm(*(value.denominator for value in values))
    whole = [value.numerator * (common // value.denominator) for value in values]
    total, count = sum(whole), len(whole)
    if not total:
        return Average(Fraction(0), (), Fraction(0))
    # (c): a difference under 1% of the mean counts as 1%.
    differences = [max(abs(100 * (count * value - total)), total) for value in whole]
    product = prod(differences)
    weights = [product // difference for difference in differences]
    return Average(
        mean=Fraction(total, count * common),
        weights=tuple(Fraction(100 * count * common, difference) for difference in differences),
        value=Fraction(
            sum(weight * value for weight, value in zip(weights, whole, strict=True)),
            sum(weights) * common,
        ),
    )


def weighted_average(values: Sequence[Fraction | int]) -> Fraction:
    return weigh(values).value


def average_of(observations: Iterable[Observation]) -> Average | None:
    """The observations' weighted average, or None if any of them is missing."""
    values = [observation.value for observation in observations]
    known = [value for value in values if value is not None]
    return weigh(known) if len(known) == len(values) else None
