from collections.abc import Iterable, Sequence

from railcst.events import Event, Fact
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.events.targets import RulesSet
from railcst.ledger import Decider, Decision, Ledger
from railcst.ledger.indicators import StateReturns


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
            near = {y: cause for year, cause in causes.items() for y in returns.around(year)}
            for year, cause in sorted((near | causes).items()):
                held = ledger.data(IndicatorsComputed, state, year)
                if year not in causes and held and held.doubts == returns.doubts(year):
                    continue
                if (computed := returns.indicators(year)) != held:
                    yield Decision(computed, returns.inputs(year), cause)

    def recompute(
        self, inputs: Ledger, event: Event[Fact], cause: Event[Fact] | None
    ) -> Fact | None:
        assert isinstance(event.data, IndicatorsComputed)
        return StateReturns(inputs, event.data.state).indicators(event.data.year)
