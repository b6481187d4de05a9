from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from railcst.deciding import Decider, Decision, Ledger
from railcst.events import Event, Fact
from railcst.events.assessments import AccidentRequestChanged, EditionRetracted, Published
from railcst.events.cases import CaseChanged, CaseOverdue
from railcst.events.notices import (
    PRIVATE,
    AccidentRequestNotice,
    CaseNotice,
    Notice,
    PublicationNotice,
    RetractionNotice,
)
from railcst.events.targets import Rules, RulesSet
from railcst.method import Outcome
from railcst.projections import rules_of


def notice_of(event: Event[Fact], rules: Rules) -> Notice | None:
    about: dict[str, Any] = {"about": event.stream, "about_version": event.version}
    match fact := event.data:
        case AccidentRequestChanged():
            return AccidentRequestNotice(
                link=f"/api/v1/accident-requests?state={fact.state}&year={fact.year}",
                **fact.model_dump(exclude={"categories", "reason", "closed_before"}),
                private=rules.private_request_notices,
                **about,
            )
        case EditionRetracted(was_announced=True):
            return RetractionNotice(
                link=f"/api/v1/assessments/{fact.year}?edition={fact.retracted}",
                year=fact.year,
                edition=fact.retracted,
                stands=None if fact.void else fact.edition,
                **about,
            )
        case EditionRetracted() | Published(historical=True):
            return None
        case Published():
            counts = Counter(verdict.outcome for verdict in fact.verdicts)
            return PublicationNotice(
                link=f"/api/v1/assessments/{fact.year}?edition={fact.edition}",
                year=fact.year,
                edition=fact.edition,
                outcomes={outcome: counts[outcome] for outcome in Outcome},
                provisional=sum(verdict.provisional for verdict in fact.verdicts),
                **about,
            )
        case CaseChanged():
            return CaseNotice(
                link=f"/api/v1/cases/{fact.case.id}",
                state=fact.case.state,
                change=fact.change,
                case=fact.case,
                item=fact.item if isinstance(fact, CaseOverdue) else None,
                next_due=min(fact.case.awaited.values(), default=None),
                **about,
            )
    return None


class Notifier(Decider):
    name = "notifier"
    writes = (Notice,)
    in_order = True

    def react(self, ledger: Ledger, events: Sequence[Event[Fact]]) -> Iterable[Decision]:
        for event in events:
            notice = notice_of(event, rules_of(ledger))
            # After a rebuild, old events come by again.
            told = (
                ledger.data(Notice, *start, *event.stream.split("/")) for start in ((), [PRIVATE])
            )
            if notice and not any(last and last.about_version >= event.version for last in told):
                yield Decision(notice, [event, ledger.get(RulesSet)], event)

    def recompute(
        self, inputs: Ledger, event: Event[Fact], cause: Event[Fact] | None
    ) -> Fact | None:
        return notice_of(cause, rules_of(inputs)) if cause else None
