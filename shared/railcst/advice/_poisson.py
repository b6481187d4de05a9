"""Many Poisson counts at once, and step 4's bound for many counts at once."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np
from scipy import special

from railcst.method import Readings, Step4Reading

from ._vectors import Counts, Mask

_REACH = 9
"""Standard deviations. What lies beyond is less likely than a float can tell."""


def sorted_counts(random: np.random.Generator, mean: float, size: int) -> Counts:
    """Independent counts, in rising order. Drawing how often each comes is far quicker."""
    spread = _REACH * mean**0.5 + 12
    values = np.arange(max(int(mean - spread), 0), int(mean + spread) + 1)
    shares = np.exp(special.xlogy(values, mean) - mean - special.gammaln(values + 1))
    return np.repeat(values, random.multinomial(size, shares / shares.sum()))


def _first(holds: Callable[[Counts], Mask], start: Counts) -> Counts:
    """For each, the least count from which a monotone condition holds."""
    low, high = np.zeros_like(start), start + 1
    while not (found := holds(high) | (high > 2**60)).all():
        low, high = np.where(found, low, high + 1), np.where(found, high, 2 * high)
    while (low < high).any():
        middle = (low + high) // 2
        found = holds(middle) | (middle == high)
        low, high = np.where(found, low, middle + 1), np.where(found, middle, high)
    return high


def accident_bounds(earlier: Counts, scale: Fraction, readings: Readings) -> Counts:
    """As the method's `accident_bound`."""
    ratio, confidence = float(scale), float(readings.confidence)
    start = np.minimum(earlier * ratio * 1.5 + 5, 2.0**59).astype(np.int64)
    if readings.step4 is Step4Reading.RATE_RATIO:
        share, level = ratio / (1 + ratio), float(1 - readings.confidence)
        return _first(lambda k: special.betainc(k + 1, earlier + 1, share) < level, start)
    mean, content = ratio * earlier, float(readings.content)
    if readings.step4 is Step4Reading.TOLERANCE_BOUND:
        mean = ratio * special.gammaincinv(earlier + 1, confidence)
    return _first(lambda k: special.pdtr(k, mean) >= content, start)
