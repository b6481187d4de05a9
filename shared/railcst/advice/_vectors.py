"""The weighted average on many series at once, as exact as the method's own."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from railcst.method import weighted_average

Counts = NDArray[np.int64]
Mask = NDArray[np.bool_]
_TOO_CLOSE = 1e-9


def average_within(tenths: Counts, bases: Sequence[Fraction], limit: Fraction) -> Mask:
    """For each column of FWSI × 10, one row a year: whether its MWA is at most `limit`."""
    if not limit:
        return np.asarray(~tenths.any(axis=0))
    values = tenths * np.array([[float(1 / (10 * base * limit))] for base in bases])
    mean = values.mean(axis=0)
    # In place: new arrays would cost more than the arithmetic.
    weights = values - mean
    np.abs(weights, out=weights)
    np.maximum(weights, np.where(mean > 0, mean / 100, 1), out=weights)
    np.reciprocal(weights, out=weights)
    ratio = np.einsum("ij,ij->j", weights, values) / weights.sum(axis=0)
    within: Mask = ratio <= 1
    # Floats cannot tell a value at the limit from one just past it.
    if (close := np.flatnonzero(np.abs(ratio - 1) < _TOO_CLOSE)).size:
        columns, which = np.unique(tenths[:, close], axis=1, return_inverse=True)
        exact = [
            weighted_average([int(t) / (10 * b) for t, b in zip(column, bases, strict=True)])
            <= limit
            for column in columns.T
        ]
        within[close] = np.array(exact)[which.ravel()]
    return within
