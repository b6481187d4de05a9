"""Checks against the log as it stood, rather than against the inputs that an event names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from railcst.events import Event
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.events.targets import RulesSet
from railcst.ledger import Ledger
from railcst.ledger.indicators import StateReturns
from railcst.ledger.views import draft_inputs, draft_of, evidence_of
from railcst.method import Category, Outcome, Step, assess_state

from .recompute import difference


class Currency:
    def __init__(self) -> None:
        self._checked: dict[str, list[int]] = {}

    def stale_indicators(self, ledger: Ledger) -> Iterator[str]:
        for state in ledger.firsts(ReturnRevised):
            revised, held = ledger.all(ReturnRevised, state), ledger.all(IndicatorsComputed, state)
            positions = [e.position for e in (*revised, *held, *ledger.all(RulesSet))]
            if self._checked.get(state) == positions:
                continue
            self._checked[state], returns = positions, StateReturns(ledger, state)
            for year in returns.series:
                recorded = ledger.data(IndicatorsComputed, state, year)
                if differs := difference(recorded, returns.indicators(year)):
                    yield f"the indicators of {state} for {year} were out of date: {differs}"

    def stale_drafts(self, ledger: Ledger, year: int) -> Iterator[str]:
        for draft in ledger.all(DraftAssessed, year):
            state = draft.data.state
            fresh = draft_of(Ledger(draft_inputs(ledger, state, year)), state, year)
            if differs := difference(draft.data, fresh):
                yield f"the result of {state} was out of date: {differs}"


@dataclass(frozen=True)
class Otherwise:
    """A published outcome that other readings would have changed."""

    year: int
    edition: int
    state: str
    category: Category
    published: Outcome
    otherwise: Outcome


class OtherReadings:
    def __init__(self, changes: Mapping[str, Any]) -> None:
        self._changes, self.found = changes, list[Otherwise]()
        self._step2: dict[tuple[str, int, Category], Step | None] = {}

    def compare(self, ledger: Ledger, event: Event[Published]) -> None:
        edition = event.data
        readings = replace(edition.rules.readings, **self._changes)
        source, states = readings.prevailing_source, ledger.firsts(ReturnRevised)
        evidence = replace(evidence_of(ledger), published_step2=self._step2)
        if source is not edition.rules.readings.prevailing_source:
            returns = {state: StateReturns(ledger, state, source).series for state in states}
            evidence = replace(evidence, returns=returns)
        published = {(each.state, each.category): each.outcome for each in edition.verdicts}
        for state in edition.drafts:
            for result in assess_state(evidence, state, edition.year, readings):
                self._step2[state, edition.year, result.category] = result.step2
                before = published.get((state, result.category), result.outcome)
                if before is not result.outcome:
                    about = edition.year, edition.edition, state, result.category
                    self.found.append(Otherwise(*about, before, result.outcome))
