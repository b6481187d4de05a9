"""Made-up histories of one state and category, and the four steps on all of them at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import floor

import numpy as np

from railcst import method
from railcst.method import TOLERANCE, Category, Evidence, Figures, MethodError, Readings
from railcst.method.figures import HARMS, SCALING_BASES
from railcst.method.periods import earlier_assessments, years_behind
from railcst.method.tolerance import counted_accidents
from railcst.method.units import UNITS_OF, casualties, scaling_base
from railcst.text import say

from ._poisson import accident_bounds, sorted_counts
from ._vectors import Counts, Mask, average_within

_MOST_A_YEAR = 10**7
_MOST_ROWS = 7 + 7 + 5


@dataclass(frozen=True)
class Draws:
    """A row for each year, and a column for each history."""

    killed: Counts
    injured: Counts
    accidents: Counts


@lru_cache(maxsize=1)
def _shuffles(seed: int, size: int) -> list[Counts]:
    """One for each row of a history, so that sorted counts become independent of each other."""
    random = np.random.default_rng([seed, 1])
    return [random.permutation(size) for _ in range(_MOST_ROWS)]


class Simulation:
    """Raises MethodError where the returns give nothing to build on."""

    def __init__(
        self, evidence: Evidence, state: str, year: int, category: Category, readings: Readings
    ) -> None:
        self.evidence, self.state, self.year, self.category = evidence, state, year, category
        self.readings, self._window = readings, method.window(year)
        self.years = years_behind(year)
        series = {y: row for y, row in evidence.returns.get(state, {}).items() if y in self.years}
        self.bases: dict[int, Figures] = {y: self._bases(series, y) for y in self.years}
        self._unit_bases = {
            unit.code: {y: base for y in self.years if (base := scaling_base(self.bases[y], unit))}
            for unit in UNITS_OF[category]
        }
        self._known_limits: dict[int, list[tuple[method.targets.Limit, dict[int, Fraction]]]] = {}
        if not (limits := self._limits(year)):
            raise MethodError(say("outlook.no_nrv_with_base"))
        limit, bases = limits[0]
        self._fwsi = np.array([float(limit.nrv * bases[y]) for y in self.years])

        counts = [[casualties(row, category, harm) for harm in HARMS] for row in series.values()]
        known = [(k, i) for k, i in counts if k is not None and i is not None]
        # One more of each, so that a history of zeros still gives a mix.
        killed, injured = (1 + float(sum(each[side] for each in known)) for side in (0, 1))
        self._mix = killed / (killed + injured / 10), injured / (killed + injured / 10)

        figure = counted_accidents(category)
        past = [y for y in self._window[:-1] if figure in series.get(y, ())]
        if not past or "train_km" not in self.bases[year - 2]:
            raise MethodError(say("outlook.no_step4_figures", figure=figure))
        km = {y: self.bases[y]["train_km"] for y in self._window}
        rate = sum(series[y][figure] for y in past) / Fraction(sum(km[y] for y in past))
        self._accidents = np.array([float(rate * each) for each in km.values()])
        self._scale = km[year - 2] / sum(km[y] for y in self._window[:-1])
        if max(self._fwsi.max(), self._accidents.max()) > _MOST_A_YEAR:
            raise MethodError(say("outlook.too_high"))

    @staticmethod
    def _bases(series: dict[int, Figures], year: int) -> Figures:
        """A missing one is taken from the nearest year that has it."""
        nearest = [series[y] for y in sorted(series, key=lambda y: (-abs(y - year), y))]
        return {name: row[name] for row in nearest for name in SCALING_BASES if row.get(name)}

    def _limits(self, year: int) -> list[tuple[method.targets.Limit, dict[int, Fraction]]]:
        if year not in self._known_limits:
            targets, version = (
                method.in_force(self.evidence.target_sets, year),
                self.evidence.method_version,
            )
            self._known_limits[year] = [
                (limit, bases)
                for code, bases in self._unit_bases.items()
                if bases and targets and (limit := targets.limit(self.state, code, year, version))
            ]
        return self._known_limits[year]

    def _means(self, rise: float, rise_years: int) -> list[float]:
        """Of each year's killed, then of its injured, then of the window's accidents."""
        factor = np.where(np.array(self.years) > self.years[-1] - rise_years, 1 + rise, 1)
        harms = (self._fwsi * factor * share for share in self._mix)
        return [
            *map(float, np.concatenate([*harms, self._accidents * factor[-len(self._window) :]]))
        ]

    def _as_draws(self, rows: Sequence[Counts]) -> Draws:
        count = len(self.years)
        return Draws(*map(np.array, (rows[:count], rows[count : 2 * count], rows[2 * count :])))

    def draw(self, random: np.random.Generator, size: int, rise: float, rise_years: int) -> Draws:
        return self._as_draws(
            [random.poisson(mean, size) for mean in self._means(rise, rise_years)]
        )

    def scenarios(
        self, seed: int, size: int, rises: Sequence[float], rise_years: int
    ) -> Iterator[Draws]:
        """Histories for each rise. They share the years before it."""
        random, orders = np.random.default_rng(seed), _shuffles(seed, size)
        drawn: dict[tuple[int, float], Counts] = {}
        for rise in rises:
            means = list(enumerate(self._means(rise, rise_years)))
            for row, mean in (each for each in means if each not in drawn):
                drawn[row, mean] = sorted_counts(random, mean, size).take(orders[row])
            yield self._as_draws([drawn[each] for each in means])

    def _failing_step2(self, tenths: Counts, year: int, among: Counts) -> Counts:
        """Those of these histories that fail it. Step 1's latest year settles most."""
        years, limits = method.window(year), self._limits(year)
        if not limits:
            return among[:0]
        tenths = tenths[years.start - self.years.start : years.stop - self.years.start]
        most = max(floor(10 * limit.value * bases[years[-1]]) for limit, bases in limits)
        left: Counts = among[tenths[-1].take(among) > most]
        for limit, bases in limits:
            if left.size:
                scaled, tolerated = [bases[y] for y in years], TOLERANCE * limit.value
                left = left[~average_within(tenths.take(left, axis=1), scaled, tolerated)]
        return left

    def _fails_step4(self, accidents: Counts) -> Mask:
        earlier = accidents[:-1].sum(axis=0)
        least = int(earlier.min(initial=earlier.max(initial=0)))
        met = np.flatnonzero(counts := np.bincount(earlier - least))
        counts[met] = accident_bounds(met + least, self._scale, self.readings)
        return np.asarray(accidents[-1] > counts.take(earlier - least))

    def failures(self, draws: Draws) -> Counts:
        """For each history, how many of steps 3 and 4 fail: 1 is possible, 2 probable."""
        tenths, found = 10 * draws.killed + draws.injured, np.zeros(draws.killed.shape[1], np.int64)
        reached = self._failing_step2(tenths, self.year, np.arange(found.size))
        for earlier in earlier_assessments(self.year):
            found[self._failing_step2(tenths, earlier, reached[found[reached] == 0])] = 1
        found[reached] += self._fails_step4(draws.accidents.take(reached, axis=1))
        return found

    def flagged(self, draws: Draws) -> int:
        """How many histories have any failure. One failed step is enough, so less is tried."""
        tenths, clear = 10 * draws.killed + draws.injured, np.ones(draws.killed.shape[1], bool)
        reached = self._failing_step2(tenths, self.year, np.arange(clear.size))
        clear[reached] = ~self._fails_step4(draws.accidents.take(reached, axis=1))
        for earlier in reversed(earlier_assessments(self.year)):
            clear[self._failing_step2(tenths, earlier, reached[clear[reached]])] = False
        return int(clear.size - clear.sum())

    def exactly(self, draws: Draws, index: int) -> method.Outcome:
        """One history through the method itself, to check and to time the above."""
        who = "total" if self.category is Category.WHOLE_SOCIETY else self.category
        series = {year: dict(bases) for year, bases in self.bases.items()}
        for name, years, counts in (
            (f"{who}_killed", self.years, draws.killed),
            (f"{who}_seriously_injured", self.years, draws.injured),
            (counted_accidents(self.category), self._window, draws.accidents),
        ):
            for year, count in zip(years, counts[:, index].tolist(), strict=True):
                series[year][name] = Fraction(count)
        sets, version = self.evidence.target_sets, self.evidence.method_version
        evidence = Evidence({self.state: series}, sets, method_version=version)
        return method.assess_category(
            evidence, self.state, self.year, self.category, self.readings
        ).outcome
