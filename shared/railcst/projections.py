"""A ledger read in the method's own terms, for the services and the portal alike."""

import hashlib
from collections.abc import Iterable
from functools import cached_property, partial

from railcst.deciding import Ledger, RefusedError
from railcst.deciding.once import Once
from railcst.events import Event
from railcst.events.assessments import (
    AccidentRequestChanged,
    AccidentRequestStatus,
    DraftAssessed,
    Passage,
    Published,
)
from railcst.events.returns import AccidentsRevised, IndicatorsComputed, ReturnRevised
from railcst.events.targets import Rules, RulesSet, TargetsRecord
from railcst.formats import counted
from railcst.formats.reader import doubts_on_text
from railcst.legacy.digests import digested
from railcst.legacy.procedures import default_rules
from railcst.method import Category, Doubt, Evidence, Figures
from railcst.method.doubts import REACH, doubts_of_year
from railcst.method.sources import Disagreement
from railcst.method.versions import METHODS, Method
from railcst.text import say


def rules_of(ledger: Ledger) -> Rules:
    latest = ledger.data(RulesSet)
    return latest.rules if latest else default_rules(ledger.begun_under)


def method_of(ledger: Ledger) -> Method:
    return METHODS[rules_of(ledger).method_version]


def in_order_of_adoption(records: Iterable[Event[TargetsRecord]]) -> list[Event[TargetsRecord]]:
    """Without the proposals."""
    adopted = (each for each in records if each.data.adoption is not None)
    return sorted(adopted, key=lambda each: each.data.adoption or 0)


def adopted_sets(ledger: Ledger) -> list[Event[TargetsRecord]]:
    return in_order_of_adoption(ledger.all(TargetsRecord))


def assessed_states(ledger: Ledger) -> list[str]:
    with_targets = (each.data.target_set.states for each in adopted_sets(ledger))
    return sorted(set(ledger.firsts(IndicatorsComputed)).union(*with_targets))


def held_accident_request(
    ledger: Ledger, state: str, year: int, *allowed: AccidentRequestStatus
) -> Event[AccidentRequestChanged]:
    """Refuses a step on a request that does not exist, or that has another status."""
    if (held := ledger.get(AccidentRequestChanged, year, state)) is None:
        raise RefusedError(say("accidents.not_asked", state=state, year=year))
    if held.data.status not in allowed:
        raise RefusedError(
            say("accidents.request_is", state=state, year=year, status=held.data.status)
        )
    return held


def _closed_requests(ledger: Ledger) -> set[tuple[str, int] | tuple[str, int, Category]]:
    closed = [each.data for each in ledger.all(AccidentRequestChanged) if each.data.closed]
    if method_of(ledger).closure_covers_asked_categories:
        return {(each.state, each.year, category) for each in closed for category in each.closed}
    return {(each.state, each.year) for each in closed}


def evidence_of(ledger: Ledger, state: str | None = None) -> Evidence:
    """For every state, or for one."""
    returns: dict[str, dict[int, Figures]] = {}
    doubts: dict[str, list[Doubt]] = {}
    for event in ledger.all(IndicatorsComputed, state):
        returns.setdefault(event.data.state, {})[event.data.year] = event.data.figures
        doubts.setdefault(event.data.state, []).extend(event.data.doubts)
    return Evidence(
        returns,
        [each.data.target_set for each in adopted_sets(ledger)],
        {each.data.state: each.data.accidents for each in ledger.all(AccidentsRevised, state)},
        {
            (verdict.state, verdict.year, verdict.category): verdict.step2
            for edition in ledger.all(Published)
            for verdict in edition.data.verdicts
            if state in (None, verdict.state)
        },
        _closed_requests(ledger),
        doubts,
        {
            (verdict.state, verdict.year, verdict.category)
            for edition in ledger.all(Published)
            for verdict in edition.data.awaiting_accidents
        },
        rules_of(ledger).method_version,
    )


def disagreements_of(ledger: Ledger) -> list[Disagreement]:
    return [found for each in ledger.all(IndicatorsComputed) for found in each.data.disagreements]


def digest_of(drafts: Iterable[DraftAssessed], rules: Rules, commentary: Iterable[Passage]) -> str:
    """Changes with a year's results or their traces, with its commentary and with the issuer."""
    parts = [digested(each, rules) for each in (rules, *drafts)]
    parts += (each.model_dump_json(exclude_defaults=True).encode() for each in commentary)
    return hashlib.sha256(b"\n".join(parts)).hexdigest()


_counted = Once[tuple[Figures, tuple[Disagreement, ...]]](2048)
_doubts = Once[tuple[Doubt, ...]](2048)


class StateReturns:
    """One state's figures that count, straight from its returns."""

    def __init__(self, ledger: Ledger, state: str) -> None:
        self.state = state
        self.source = rules_of(ledger).readings.prevailing_source
        self.events = {each.data.year: each for each in ledger.all(ReturnRevised, state)}

    def _count(self, year: int) -> tuple[Figures, tuple[Disagreement, ...]]:
        entries = (each.entry for each in self.events[year].data.figures)
        work = partial(counted, self.state, year, entries, self.source)
        return _counted.get(self.source, [self.events[year]], work)

    @cached_property
    def series(self) -> dict[int, Figures]:
        return {year: self._count(year)[0] for year in self.events}

    def around(self, year: int) -> list[Event[ReturnRevised]]:
        """The returns whose doubts look at this year, and at which its own look."""
        years = range(year - REACH, year + REACH + 1)
        return [self.events[each] for each in years if each in self.events]

    def disagreements(self, year: int) -> tuple[Disagreement, ...]:
        return self._count(year)[1]

    def doubts(self, year: int) -> tuple[Doubt, ...]:
        return _doubts.get((self.source, year), self.around(year), partial(self._doubts_of, year))

    def _doubts_of(self, year: int) -> tuple[Doubt, ...]:
        entries = (each.entry for each in self.events[year].data.figures)
        on_text = doubts_on_text(self.state, year, entries, self.series[year])
        return doubts_of_year(self.state, self.series, year) + on_text
