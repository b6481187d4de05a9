"""Which source prevails where two disagree (1.1.2)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from .exact import Exact
from .readings import Source
from .units import Figures


@dataclass(frozen=True)
class Disagreement:
    state: str
    year: int
    figure: str
    values: dict[Source, Exact]
    used: Source


def prevailing(available: Iterable[Source], preferred: Source) -> Source:
    order = [preferred, *Source]
    return min(available, key=order.index)


def reconcile(
    state: str, year: int, reported: Mapping[str, Mapping[Source, Fraction]], preferred: Source
) -> tuple[dict[str, Fraction], tuple[Disagreement, ...]]:
    """One value per figure, and a record of each figure on which the sources differ."""
    figures, disagreements = {}, []
    for figure, values in reported.items():
        used = next(iter(values)) if len(values) == 1 else prevailing(values, preferred)
        figures[figure] = values[used]
        if len(values) > 1 and len(set(values.values())) > 1:
            disagreements.append(Disagreement(state, year, figure, dict(values), used))
    return figures, tuple(disagreements)


def for_first_set(figures: Figures, disagreements: Iterable[Disagreement]) -> Figures:
    """The figures as the first set of targets must see them: Annex H prevails."""
    annex_h = {
        d.figure: d.values[Source.ANNEX_H] for d in disagreements if Source.ANNEX_H in d.values
    }
    return {**figures, **annex_h}
