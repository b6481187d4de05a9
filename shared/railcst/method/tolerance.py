"""How many accidents step 4 allows (3.2.5), under each reading."""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction

from ._quick_bound import quick_bound
from .readings import DEFAULT_READINGS, Readings, Step4Reading
from .units import Category

_COUNTED = {
    Category.LEVEL_CROSSING_USERS: "level_crossing_accidents",
    Category.UNAUTHORISED_PERSONS: "rolling_stock_accidents",
}


def counted_accidents(category: Category) -> str:
    return _COUNTED.get(category, "accidents")


def _first(holds: Callable[[int], bool]) -> int:
    """The least count from which a monotone condition holds."""
    high = 1
    while not holds(high):
        high *= 2
        if high > 2**61:
            return high  # Far past any count that a return may hold.
    return bisect_left(range(high), True, key=holds)


def accident_bound(earlier: int, scale: Fraction, readings: Readings = DEFAULT_READINGS) -> int:
    """The most accidents in the latest year that pass.

    `earlier` is the count in the window's earlier years, and `scale` the latest year's train-km
    over theirs.
    """
    bound = quick_bound(earlier, float(scale), readings)
    return _bound_by_scipy(earlier, scale, readings) if bound is None else bound


def _bound_by_scipy(earlier: int, scale: Fraction, readings: Readings) -> int:
    from scipy import special  # Late, so that the command starts fast.

    ratio, confidence = float(scale), float(readings.confidence)
    if readings.step4 is Step4Reading.RATE_RATIO:
        # The binomial tail P(X > k) for earlier + k + 1 trials, as an incomplete beta function.
        share, level = ratio / (1 + ratio), float(1 - readings.confidence)
        return _first(lambda k: bool(special.betainc(k + 1, earlier + 1, share) < level))
    mean = ratio * earlier
    if readings.step4 is Step4Reading.TOLERANCE_BOUND:
        mean = ratio * float(special.gammaincinv(earlier + 1, confidence))  # χ²(2x + 2) ÷ 2
    content = float(readings.content)
    return _first(lambda k: bool(special.pdtr(k, mean) >= content))
