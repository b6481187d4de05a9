"""When a reported total follows a correction of one of its categories."""

from collections.abc import Mapping
from fractions import Fraction

from .figures import PARTS, TOTALS
from .units import Figures


def following_totals(before: Figures, stated: Mapping[str, Fraction | None]) -> dict[str, Fraction]:
    """The totals that move with a correction, in which None withdraws a figure.

    A total that differed from its categories' sum holds persons of unknown category, or a mistake.
    Only its sender can say which, so it stays. So does one that the correction states itself.
    """
    after, moved = {**before, **stated}, {}
    for total in TOTALS:
        old = _sum([before.get(part) for part in PARTS[total]])
        new = _sum([after.get(part) for part in PARTS[total]])
        was_their_sum = total in before and before[total] == old
        if was_their_sum and total not in stated and new is not None and new != old:
            moved[total] = new
    return moved


def _sum(values: list[Fraction | None]) -> Fraction | None:
    return None if None in values else sum(filter(None, values), Fraction(0))
