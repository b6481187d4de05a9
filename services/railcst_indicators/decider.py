"""From a state's returns to its indicators."""

from collections.abc import Iterable, Sequence

from railcst.deciding import Decider, Decision, Ledger
from railcst.events import Event, Fact
from railcst.events.returns import IndicatorsComputed, IndicatorsRemoved, ReturnRevised
from railcst.events.targets import RulesSet
from railcst.method import UNITS, Category, fwsi, observe
from railcst.method.doubts import REACH
from railcst.projections import StateReturns, rules_of


def _years_around(returns: StateReturns, year: int) -> list[int]:
    """The years whose doubts look at this one, and at which its own look."""
    return [each for each in sorted(returns.events) if abs(each - year) <= REACH]


def _indicators(ledger: Ledger, returns: StateReturns, year: int) -> IndicatorsComputed:
    if year not in returns.series:
        return IndicatorsRemoved(
            state=returns.state,
            year=year,
            figures={},
            fwsi={},
            observations={},
            disagreements=(),
            doubts=(),
            prevailing_source=returns.source,
            method_version=rules_of(ledger).method_version,
        )
    figures = returns.series[year]
    return IndicatorsComputed(
        state=returns.state,
        year=year,
        figures=figures,
        fwsi={category: fwsi(figures, category) for category in Category},
        observations={code: observe(figures, unit, year).value for code, unit in UNITS.items()},
        disagreements=returns.disagreements(year),
        doubts=returns.doubts(year),
        method_version=rules_of(ledger).method_version,
        prevailing_source=returns.source,
    )


class Indicators(Decider):
    name = "indicators"
    writes = (IndicatorsComputed,)

    def react(self, ledger: Ledger, events: Sequence[Event[Fact]]) -> Iterable[Decision]:
        touched: dict[str, dict[int, Event[Fact]]] = {}
        for event in events:
            for each in ledger.all(ReturnRevised) if isinstance(event.data, RulesSet) else [event]:
                assert isinstance(each.data, ReturnRevised)
                touched.setdefault(each.data.state, {})[each.data.year] = event
        for state, causes in sorted(touched.items()):
            returns = StateReturns(ledger, state)
            near = {
                y: cause for year, cause in causes.items() for y in _years_around(returns, year)
            }
            for year, cause in sorted((near | causes).items()):
                held = ledger.data(IndicatorsComputed, state, year)
                if year not in causes and held and held.doubts == returns.doubts(year):
                    continue
                computed = _indicators(ledger, returns, year)
                if computed != held and (held or not computed.void):
                    around = (returns.events[each] for each in _years_around(returns, year))
                    own = ledger.last(ReturnRevised, state, year) if computed.void else None
                    yield Decision(computed, [ledger.get(RulesSet), *around, own], cause)

    def derive(self, ledger: Ledger, kind: type[Fact], *path: object) -> Fact | None:
        state, year = path
        return _indicators(ledger, StateReturns(ledger, str(state)), int(str(year)))
