"""From a state's returns to its indicators."""

from collections.abc import Iterable, Sequence

from railcst.deciding import Decider, Decision, Ledger
from railcst.deciding.once import Once
from railcst.events import Event, Fact
from railcst.events.returns import IndicatorsComputed, IndicatorsRemoved, ReturnRevised
from railcst.events.targets import RulesSet
from railcst.method import UNITS, Category, fwsi, observe
from railcst.projections import StateReturns, rules_of

_computed = Once[IndicatorsComputed](1024)


def _indicators(ledger: Ledger, returns: StateReturns, year: int) -> IndicatorsComputed:
    about = returns.state, year, returns.source, rules_of(ledger).method_version
    return _computed.get(about, returns.around(year), lambda: _compute(ledger, returns, year))


def _compute(ledger: Ledger, returns: StateReturns, year: int) -> IndicatorsComputed:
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
                e.data.year: cause for year, cause in causes.items() for e in returns.around(year)
            }
            for year, cause in sorted((near | causes).items()):
                held = ledger.data(IndicatorsComputed, state, year)
                if year not in causes and held and held.doubts == returns.doubts(year):
                    continue
                computed = _indicators(ledger, returns, year)
                if computed != held and (held or not computed.void):
                    own = ledger.last(ReturnRevised, state, year) if computed.void else None
                    inputs = [ledger.get(RulesSet), *returns.around(year), own]
                    yield Decision(computed, inputs, cause)

    def derive(self, ledger: Ledger, kind: type[Fact], *path: object) -> Fact | None:
        state, year = path
        return _indicators(ledger, StateReturns(ledger, str(state)), int(str(year)))
