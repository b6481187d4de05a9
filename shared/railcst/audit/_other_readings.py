"""What other readings would have made of the published outcomes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from railcst.deciding import Deciders, Ledger, Rehearsal
from railcst.events import Event, Fact
from railcst.events.assessments import DraftAssessed, EditionRetracted, Published
from railcst.events.targets import RulesSet
from railcst.method import Category, Outcome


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
    def __init__(self, deciders: Deciders, changes: Mapping[str, Any]) -> None:
        self.found: list[Otherwise] = []
        self._deciders, self._changes = deciders, changes
        self._editions: dict[int, list[Event[Fact]]] = {}
        """As they would have been, because step 3 looks back on them."""

    def compare(self, ledger: Ledger, event: Event[Published]) -> None:
        standing = self._editions.setdefault(event.data.year, [])
        if isinstance(event.data, EditionRetracted):
            standing.pop()
            return
        edition, actual = event.data, event.data.rules.readings
        readings = replace(actual, **self._changes)
        latest = (each[-1] for each in self._editions.values() if each)
        start = ledger.only([*ledger.without(Published), *latest])
        rehearsal = Rehearsal(self._deciders, start, event.time, last="indicators")
        rules = edition.rules.model_copy(update={"readings": readings})
        rehearsal.suppose([RulesSet(rules=rules, reason="other readings")])
        if readings.prevailing_source is not actual.prevailing_source:
            rehearsal.settle()
        drafts = [rehearsal.derive(DraftAssessed, edition.year, each) for each in edition.drafts]
        verdicts = tuple(result.verdict for draft in drafts for result in draft.results)
        other = edition.model_copy(update={"verdicts": verdicts})
        standing.append(replace(event, data=other))

        published = {(each.state, each.category): each.outcome for each in edition.verdicts}
        for verdict in verdicts:
            before = published.get((verdict.state, verdict.category), verdict.outcome)
            if before is not verdict.outcome:
                about = edition.year, edition.edition, verdict.state, verdict.category
                self.found.append(Otherwise(*about, before, verdict.outcome))
