"""Where the targets behind a verdict come from, with whatever is known against them."""

from collections.abc import Iterable, Iterator

from railcst.method import UNION, Category, Target, TargetSet, Verdict, in_force
from railcst.method.units import UNITS_OF
from railcst.text import say

_CALCULATED = "calculated", "highest_nrv", "ten_times_average"


def _rested_on(held: TargetSet, state: str, year: int, category: Category) -> Iterator[Target]:
    """Each NRV, and the CST where the NRV is above it."""
    for unit in UNITS_OF[category]:
        if limit := held.limit(state, unit.code, year):
            holders = [state] if limit.basis == "nrv" else [state, UNION]
            yield from filter(None, (held.target(each, unit.code, year) for each in holders))


def _origin(held: TargetSet, target: Target) -> str:
    if target.source:
        return "given"
    if any(each.target is target for each in held.amendments):
        return "amended"
    if target.basis == "discretionary" and target.state != UNION:
        return "discretionary"
    return "calculated" if target.basis in _CALCULATED else "unknown"


def of_category(
    state: str, year: int, category: Category, target_sets: Iterable[TargetSet]
) -> list[str]:
    """One line for the units that share a source. Empty without an NRV."""
    if (held := in_force(target_sets, year)) is None:
        return []
    shared: dict[tuple[str, str], list[str]] = {}
    for target in _rested_on(held, state, year, category):
        kind = "cst" if target.state == UNION else "nrv"
        code = f"source.{kind}_{_origin(held, target)}"
        shared.setdefault((code, " ".join(target.source.split())), []).append(target.unit)
    of_set = {"set": held.name, "first": held.base_from, "last": held.base_to}
    return [
        say(code, count=len(units), units=units, source=source, **of_set)
        for (code, source), units in shared.items()
    ]


def of_result(result: Verdict, target_sets: Iterable[TargetSet]) -> list[str]:
    """`target_sets` are the adopted sets as the result's edition saw them, or today's for a draft."""
    return of_category(result.state, result.year, result.category, target_sets)
