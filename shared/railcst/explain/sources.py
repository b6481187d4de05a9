"""Where the targets behind a verdict come from, with whatever is known against them.

Give these functions the adopted sets as the verdict's edition saw them, or today's for a draft.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from railcst.formats.second_set import shown_source
from railcst.method import UNION, UNITS, Category, Target, TargetSet, Verdict, in_force
from railcst.method.units import UNITS_OF
from railcst.text import Message, joined, say

_CALCULATED = "calculated", "highest_nrv", "ten_times_average"
_DECIDED = "discretionary", "amended"
"""The source of such a value is the reason that an official typed."""


def without_reasons(held: TargetSet) -> TargetSet:
    """For the report and the public site: a typed reason may name a person."""

    def bare(target: Target) -> Target:
        return replace(target, source="") if target.basis in _DECIDED else target

    amendments = tuple(replace(each, target=bare(each.target)) for each in held.amendments)
    return replace(held, targets=tuple(map(bare, held.targets)), amendments=amendments)


def _rested_on(held: TargetSet, state: str, year: int, category: Category) -> Iterator[Target]:
    """Each NRV, and the CST where the NRV is above it."""
    for unit in UNITS_OF[category]:
        if limit := held.limit(state, unit.code, year):
            holders = [state] if limit.basis == "nrv" else [state, UNION]
            yield from filter(None, (held.target(each, unit.code, year) for each in holders))


def _origin(held: TargetSet, target: Target, count: int) -> Iterator[Message]:
    is_decided = target.basis in _DECIDED
    if is_decided:
        yield say(f"source.{target.basis}", count=count)
    elif target.basis in _CALCULATED:
        yield say("source.calculated", count=count, first=held.base_from, last=held.base_to)
    elif not target.source:
        yield say("source.unknown")
    if source := " ".join(target.source.split()):
        yield say("source.reason" if is_decided else "source.given", source=shown_source(source))


def _line(held: TargetSet, alike: Sequence[Target]) -> Message:
    units = [each.unit for each in alike]
    start = say(
        "source.cst" if alike[0].state == UNION else "source.nrv",
        count=len(units),
        units=units,
        categories=list(dict.fromkeys(UNITS[each].category for each in units)),
        set=held.name,
    )
    return joined([start, *_origin(held, alike[0], len(units))], "sentences")


def of_state(
    state: str,
    year: int,
    target_sets: Iterable[TargetSet],
    categories: Iterable[Category] = Category,
) -> list[str]:
    """One line for the targets that share a source. Empty without an NRV."""
    if (held := in_force(target_sets, year)) is None:
        return []
    groups: dict[tuple[str, str, str], list[Target]] = {}
    for category in categories:
        for target in _rested_on(held, state, year, category):
            groups.setdefault((target.state, target.basis, target.source), []).append(target)
    return [_line(held, alike) for alike in groups.values()]


def of_result(result: Verdict, target_sets: Iterable[TargetSet]) -> list[str]:
    return of_state(result.state, result.year, target_sets, [result.category])
