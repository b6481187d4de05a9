"""Sets of NRVs and CSTs, and the limit that they give a state (3.1.1)."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from .doubts import Doubt
from .exact import Exact
from .readings import METHOD_VERSION
from .states import UNION
from .versions import METHODS


@dataclass(frozen=True)
class Target:
    """An NRV, or a CST where `state` is EU. With no value, `basis` says why."""

    state: str
    unit: str
    value: Exact | None
    basis: str = "adopted"
    source: str = ""
    lacking: tuple[str, ...] = ()
    """For a CST: the members without an NRV. Any makes it incomplete."""
    doubts: tuple[Doubt, ...] = ()


@dataclass(frozen=True)
class Amendment:
    applies_from: int
    target: Target


@dataclass(frozen=True)
class Milestone:
    """One year of a timetable for reaching a CST (3.1.1(b))."""

    state: str
    unit: str
    year: int
    value: Exact


def in_order(milestones: Iterable[Milestone]) -> tuple[Milestone, ...]:
    return tuple(sorted(milestones, key=lambda each: (each.state, each.unit, each.year)))


@dataclass(frozen=True)
class Limit:
    value: Exact
    basis: str
    """`nrv`, `cst` or `timetable`."""
    nrv: Exact
    cst: Exact | None
    point: str


@dataclass(frozen=True)
class TargetSet:
    name: str
    base_from: int
    base_to: int
    applies_from: int
    targets: tuple[Target, ...]
    amendments: tuple[Amendment, ...] = ()
    timetable: tuple[Milestone, ...] = ()

    @property
    def base_years(self) -> range:
        return range(self.base_from, self.base_to + 1)

    @property
    def states(self) -> set[str]:
        amended = (amendment.target for amendment in self.amendments)
        return {target.state for target in (*self.targets, *amended)} - {UNION}

    @cached_property
    def _history(self) -> dict[tuple[str, str], list[Amendment]]:
        history = {(t.state, t.unit): [Amendment(0, t)] for t in self.targets}
        for amendment in sorted(self.amendments, key=lambda a: a.applies_from):
            key = amendment.target.state, amendment.target.unit
            history.setdefault(key, []).append(amendment)
        return history

    def target(self, state: str, unit: str, year: int) -> Target | None:
        for entry in reversed(self._history.get((state, unit), ())):
            if entry.applies_from <= year:
                return entry.target
        return None

    def value(self, state: str, unit: str, year: int) -> Fraction | None:
        target = self.target(state, unit, year)
        return target.value if target else None

    def limit(
        self, state: str, unit: str, year: int, method_version: str = METHOD_VERSION
    ) -> Limit | None:
        nrv, cst = self.value(state, unit, year), self.value(UNION, unit, year)
        if nrv is None:
            return None
        if cst is None or nrv <= cst:
            return Limit(nrv, "nrv", nrv, cst, "3.1.1(a)")
        for milestone in self.timetable:
            if (milestone.state, milestone.unit, milestone.year) == (state, unit, year):
                capped = METHODS[method_version].limit_never_above_nrv
                value = min(milestone.value, nrv) if capped else milestone.value
                return Limit(value, "timetable", nrv, cst, "3.1.1(b)")
        return Limit(cst, "cst", nrv, cst, "3.1.1(b)")

    def above_cst(self, year: int | None = None) -> tuple[tuple[str, str], ...]:
        """The Article 4(3) list: each state and unit whose NRV is above the CST."""
        limits = ((key, self.limit(*key, year or self.applies_from)) for key in self._history)
        return tuple(sorted(key for key, limit in limits if limit and limit.basis != "nrv"))

    def gaps(self) -> tuple[tuple[str, str], ...]:
        """Each state and unit with no value, or with an incomplete CST."""
        return tuple((t.state, t.unit) for t in self.targets if t.value is None or t.lacking)


def in_force(sets: Iterable[TargetSet], year: int) -> TargetSet | None:
    """A newer set replaces an older one whole. Of two that start together, the later listed."""
    applicable = [each for each in sets if each.applies_from <= year]
    return max(reversed(applicable), key=lambda each: each.applies_from, default=None)
