"""From a state's returns to its indicators."""

from railcst.events import Event, Fact
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.events.targets import RulesSet
from railcst.formats import counted
from railcst.method import UNITS, Category, fwsi, observe

from .ledger import Ledger
from .views import rules_of


class StateReturns:
    def __init__(self, ledger: Ledger, state: str) -> None:
        self._state, self._rules = state, ledger.get(RulesSet)
        self._source = rules_of(ledger).readings.prevailing_source
        self._events = {each.data.year: each for each in ledger.all(ReturnRevised, state)}
        self._counted = {
            year: counted(state, year, (each.entry for each in event.data.figures), self._source)
            for year, event in self._events.items()
        }
        self.series = {year: figures for year, (figures, _) in self._counted.items()}

    def inputs(self, year: int) -> list[Event[Fact] | None]:
        return [self._rules, self._events[year]]

    def indicators(self, year: int) -> IndicatorsComputed:
        figures, disagreements = self._counted[year]
        return IndicatorsComputed(
            state=self._state,
            year=year,
            figures=figures,
            fwsi={category: fwsi(figures, category) for category in Category},
            observations={code: observe(figures, unit, year).value for code, unit in UNITS.items()},
            disagreements=disagreements,
            doubts=(),
            prevailing_source=self._source,
        )
