"""From a state's returns to its indicators."""

from railcst.events import Event, Fact
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.events.targets import RulesSet
from railcst.formats import counted
from railcst.method import UNITS, Category, Doubt, Source, fwsi, observe
from railcst.method.doubts import REACH, doubts_of_year
from railcst.method.sources import Disagreement

from .ledger import Ledger
from .views import rules_of


class StateReturns:
    def __init__(self, ledger: Ledger, state: str, source: Source | None = None) -> None:
        self._state, self._rules = state, ledger.get(RulesSet)
        self._source = source or rules_of(ledger).readings.prevailing_source
        self._events = {each.data.year: each for each in ledger.all(ReturnRevised, state)}
        self._counted = {
            year: counted(state, year, (each.entry for each in event.data.figures), self._source)
            for year, event in self._events.items()
        }
        self.series = {year: figures for year, (figures, _) in self._counted.items()}

    def inputs(self, year: int) -> list[Event[Fact] | None]:
        return [self._rules, *(self._events[each] for each in self.around(year))]

    def around(self, year: int) -> list[int]:
        """The years whose doubts look at this one, and at which its own look."""
        return [each for each in sorted(self._events) if abs(each - year) <= REACH]

    def disagreements(self, year: int) -> tuple[Disagreement, ...]:
        return self._counted[year][1]

    def doubts(self, year: int) -> tuple[Doubt, ...]:
        return doubts_of_year(self._state, self.series, year)

    def indicators(self, year: int) -> IndicatorsComputed:
        figures, disagreements = self._counted[year]
        return IndicatorsComputed(
            state=self._state,
            year=year,
            figures=figures,
            fwsi={category: fwsi(figures, category) for category in Category},
            observations={code: observe(figures, unit, year).value for code, unit in UNITS.items()},
            disagreements=disagreements,
            doubts=self.doubts(year),
            prevailing_source=self._source,
        )
