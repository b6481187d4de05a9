"""How rows of an accidents table entered a state's record under method 1."""

from collections.abc import Sequence

from railcst.method import Accident, Accidents


def replacing_years(before: Accidents, rows: Sequence[Accident]) -> Accidents:
    """The rows replace those of their years, and answers on the years that change."""
    named = {accident.date.year for accident in rows}
    listed = [accident for accident in before.listed if accident.date.year not in named]
    listed += {accident.key: accident for accident in rows}.values()
    old, new = (
        {(a.date, frozenset(a.casualties.items())) for a in each}
        for each in (before.listed, listed)
    )
    changed = {date.year for date, _ in old ^ new}
    if not changed:
        return before
    answers = tuple(answer for answer in before.answers if changed.isdisjoint(answer.years))
    return Accidents(tuple(sorted(listed, key=lambda each: each.key)), answers)
