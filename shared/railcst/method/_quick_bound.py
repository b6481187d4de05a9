"""Step 4's bound for everyday counts, since SciPy takes longer to load than a whole assessment.

It answers only where rounding cannot matter, so its answer is always SciPy's too.
"""

from collections.abc import Callable
from functools import lru_cache
from math import exp, lgamma, log, log1p, sqrt

from .readings import Readings, Step4Reading

_MOST = 5_000
_MARGIN = 1e-6
"""Up to `_MOST` accidents, a probability here is off by less than a hundredth of this."""


def _poisson(count: int, mean: float) -> float:
    return exp(count * log(mean) - mean - lgamma(count + 1))


def _negative_binomial(count: int, earlier: int, ratio: float) -> float:
    ways = lgamma(count + earlier + 1) - lgamma(count + 1) - lgamma(earlier + 1)
    return exp(ways + count * log(ratio) - (count + earlier + 1) * log1p(ratio))


def _at_most(count: int, mean: float) -> float:
    """For a mean above the count, where each lower count is less likely than the last."""
    term, total = _poisson(count, mean), 0.0
    while term > 1e-18:
        total += term
        term *= count / mean
        count -= 1
    return total


@lru_cache(maxsize=4096)
def _highest_mean(count: int, confidence: float) -> float:
    """The upper confidence limit of a Poisson mean."""
    low, high = float(count), count + 4 * sqrt(count) + 8
    for _ in range(50):
        middle = (low + high) / 2
        if _at_most(count, middle) > 1 - confidence:
            low = middle
        else:
            high = middle
    return high


def _quantile(probability: Callable[[int], float], level: float) -> int | None:
    total = 0.0
    for count in range(_MOST):
        total += probability(count)
        if total > level - _MARGIN:
            return count if total > level + _MARGIN else None
    return None


@lru_cache(maxsize=4096)
def quick_bound(earlier: int, ratio: float, readings: Readings) -> int | None:
    """None where SciPy must tell."""
    content, confidence = float(readings.content), float(readings.confidence)
    if not (0 <= earlier <= _MOST and 0.001 <= ratio <= 100 and 0.5 <= confidence <= 0.999):
        return None
    if readings.step4 is Step4Reading.RATE_RATIO:
        return _quantile(lambda count: _negative_binomial(count, earlier, ratio), confidence)
    mean = ratio * earlier
    if readings.step4 is Step4Reading.TOLERANCE_BOUND:
        mean = ratio * _highest_mean(earlier, confidence)
    return _quantile(lambda count: _poisson(count, mean), content) if mean else 0
