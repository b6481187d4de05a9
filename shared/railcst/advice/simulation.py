"""Made-up histories of one state and category, and the four steps on all of them at once."""

from dataclasses import dataclass
from fractions import Fraction
from math import floor

import numpy as np

from railcst import method
from railcst.method import TOLERANCE, Category, Evidence, Figures, MethodError, Readings
from railcst.method.periods import earlier_assessments, years_behind
from railcst.method.tolerance import counted_accidents
from railcst.method.units import HARMS, SCALING_BASES, UNITS_OF, casualties, scaling_base

from ._vectors import Counts, Mask, average_within

_MOST_A_YEAR = 10**7


@dataclass(frozen=True)
class Draws:
    """A row for each year, and a column for each history."""

    killed: Counts
    injured: Counts
    accidents: Counts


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
        if not (limits := self._limits(year)):
            raise MethodError("no NRV with a scaling base")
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
            raise MethodError(f"no {figure} or no train_km, so step 4 cannot be simulated")
        km = {y: self.bases[y]["train_km"] for y in self._window}
        rate = sum(series[y][figure] for y in past) / Fraction(sum(km[y] for y in past))
        self._accidents = np.array([float(rate * each) for each in km.values()])
        self._scale = km[year - 2] / sum(km[y] for y in self._window[:-1])
        if max(self._fwsi.max(), self._accidents.max()) > _MOST_A_YEAR:
            raise MethodError("the NRV or the accident rate is too high to be real")

    @staticmethod
    def _bases(series: dict[int, Figures], year: int) -> Figures:
        """A missing one is taken from the nearest year that has it."""
        nearest = [series[y] for y in sorted(series, key=lambda y: (-abs(y - year), y))]
        return {name: row[name] for row in nearest for name in SCALING_BASES if row.get(name)}

    def _limits(self, year: int) -> list[tuple[method.targets.Limit, dict[int, Fraction]]]:
        targets, found = method.in_force(self.evidence.target_sets, year), []
        for unit in UNITS_OF[self.category]:
            bases = {y: base for y in self.years if (base := scaling_base(self.bases[y], unit))}
            version = self.evidence.method_version
            if bases and targets and (limit := targets.limit(self.state, unit.code, year, version)):
                found.append((limit, bases))
        return found

    def draw(self, random: np.random.Generator, size: int, rise: float, rise_years: int) -> Draws:
        factor = np.where(np.array(self.years) > self.years[-1] - rise_years, 1 + rise, 1)
        means = (
            *(self._fwsi * factor * share for share in self._mix),
            self._accidents * factor[-len(self._window) :],
        )
        return Draws(*(np.array([random.poisson(mean, size) for mean in each]) for each in means))

    def _fails_step2(self, tenths: Counts, year: int) -> Mask:
        years, limits = method.window(year), self._limits(year)
        tenths = tenths[years.start - self.years.start : years.stop - self.years.start]
        failed = np.full(tenths.shape[1], bool(limits))
        for limit, bases in limits:
            failed &= tenths[-1] > floor(10 * limit.value * bases[years[-1]])
        for limit, bases in limits:
            left = np.flatnonzero(failed)
            tolerated = TOLERANCE * limit.value
            failed[left] = ~average_within(tenths[:, left], [bases[y] for y in years], tolerated)
        return failed

    def failures(self, draws: Draws) -> Counts:
        """For each history, how many of steps 3 and 4 fail: 1 is possible, 2 probable."""
        tenths = 10 * draws.killed + draws.injured
        reached = np.flatnonzero(self._fails_step2(tenths, self.year))
        tenths, accidents = tenths[:, reached], draws.accidents[:, reached]
        step3 = np.zeros(reached.size, bool)
        for earlier in earlier_assessments(self.year):
            step3 |= self._fails_step2(tenths, earlier)
        totals, which = np.unique(accidents[:-1].sum(axis=0), return_inverse=True)
        bounds = [method.accident_bound(int(x), self._scale, self.readings) for x in totals]
        found = np.zeros(draws.killed.shape[1], np.int64)
        found[reached] = step3.astype(np.int64) + (
            accidents[-1] > np.array(bounds, np.int64)[which]
        )
        return found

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
