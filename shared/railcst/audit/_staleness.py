"""Checks against the log as it stood, rather than against the inputs that an event names."""

from collections.abc import Iterator

from railcst.deciding import Deciders, Ledger, Rehearsal
from railcst.events import Event, Fact
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.events.targets import RulesSet

from .recompute import difference


class Staleness:
    def __init__(self, deciders: Deciders) -> None:
        self._deciders = deciders
        self._checked: dict[str, list[int]] = {}

    def at(self, event: Event[Fact], ledger: Ledger) -> Iterator[str]:
        """What was out of date when a proposal or an edition was made."""
        rehearsal = Rehearsal(self._deciders, ledger, event.time, last="indicators")
        rehearsal.deliver(self._unchecked_returns(ledger))
        rehearsal.settle()
        for fresh in rehearsal.events:
            held = ledger.data(IndicatorsComputed, *fresh.path)
            state, year = fresh.path
            differs = difference(held, fresh.data)
            yield f"the indicators of {state} for {year} were out of date: {differs}"
        if isinstance(event.data, Published):
            for draft in ledger.all(DraftAssessed, event.data.year):
                if differs := difference(draft.data, rehearsal.derive(DraftAssessed, *draft.path)):
                    yield f"the result of {draft.key} was out of date: {differs}"

    def _unchecked_returns(self, ledger: Ledger) -> Iterator[Event[Fact]]:
        for state in sorted({*ledger.firsts(ReturnRevised), *ledger.firsts(IndicatorsComputed)}):
            revised, held = ledger.all(ReturnRevised, state), ledger.all(IndicatorsComputed, state)
            behind = (ledger.last(ReturnRevised, *each.path) for each in held)
            revised += (each for each in behind if each and each.is_void)
            positions = [e.position for e in (*revised, *held, *ledger.all(RulesSet))]
            if self._checked.get(state) != positions:
                self._checked[state] = positions
                yield from revised
