"""What a set of targets holds, and whether a proposal still rests on today's figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from hashlib import sha256
from typing import cast

from railcst.deciding import History, Ledger
from railcst.events import Event
from railcst.events.returns import IndicatorsComputed
from railcst.events.targets import TargetsProposed, TargetsRecord
from railcst.method import UNION, UNITS, TargetSet
from railcst.method.periods import is_first_set
from railcst.method.sources import for_first_set
from railcst.method.units import unit_figures
from railcst.text import joined, quote, say


def values_digest(held: TargetSet) -> str:
    """Of its years and its exact NRVs and CSTs. Amendments and timetables are steps of their own.

    Requests in the log hold it, so it must stay the same in every release.
    """
    lines = sorted(f"{each.state} {each.unit} {each.value}" for each in held.targets)
    text = "\n".join((f"{held.base_from} {held.base_to} {held.applies_from}", *lines))
    return sha256(text.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class ChangedFigures:
    """The base years in which a state's figures are no longer those of a proposal."""

    state: str
    years: tuple[int, ...]


def _calculated(record: TargetsRecord) -> object:
    nrvs = (each for each in record.target_set.targets if each.state != UNION)
    values = {(each.state, each.unit): each.value for each in nrvs if each.basis == "calculated"}
    return record.european, values


def _proposal(held: Event[TargetsRecord], history: History) -> Event[TargetsRecord]:
    """The calculation behind a record. A later one may have been retracted."""
    events = cast(Sequence[Event[TargetsRecord]], history.stream(held.stream))[: held.version]
    proposals = (each for each in reversed(events) if isinstance(each.data, TargetsProposed))
    return next((e for e in proposals if _calculated(e.data) == _calculated(held.data)), held)


def _used(data: IndicatorsComputed | None, held: TargetSet) -> dict[str, Fraction]:
    """The figures of one year that go into a set."""
    if data is None:
        return {}
    figures = data.figures
    if is_first_set(held.base_to + 2):
        figures = dict(for_first_set(figures, data.disagreements))
    names = {name for unit in UNITS.values() for name in unit_figures(figures, unit)}
    return {name: value for name, value in figures.items() if name in names}


def _changed(
    ledger: Ledger, proposal: Event[TargetsRecord], history: History
) -> Iterator[tuple[str, int]]:
    held, inputs = proposal.data.target_set, set(proposal.inputs)
    for event in ledger:  # With the streams that a retraction has ended.
        if not event.stream.startswith(f"{IndicatorsComputed.family}/") or event.id in inputs:
            continue
        now = cast(IndicatorsComputed, event.data)
        if now.year not in held.base_years:
            continue
        then = next((e.data for e in history.stream(event.stream) if e.id in inputs), None)
        if _used(cast(IndicatorsComputed | None, then), held) != _used(now, held):
            yield now.state, now.year


def changed_figures(ledger: Ledger, name: str, history: History) -> list[ChangedFigures]:
    """Empty unless the set is a proposal: an adopted set no longer follows the figures."""
    held = ledger.get(TargetsRecord, name)
    if held is None or held.data.adoption is not None:
        return []
    years: dict[str, list[int]] = {}
    for state, year in sorted(_changed(ledger, _proposal(held, history), history)):
        years.setdefault(state, []).append(year)
    return [ChangedFigures(state, tuple(found)) for state, found in years.items()]


def outdated_in_words(name: str, changed: Sequence[ChangedFigures]) -> str:
    if not changed:
        return ""
    where = (say("targets.state_years", state=each.state, years=each.years) for each in changed)
    return say("targets.outdated", name=quote(name), where=joined(where, "clauses"))
