from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from railcst.deciding import Decider, Decision, Ledger
from railcst.events import Event, Fact
from railcst.events.assessments import AccidentRequestChanged, Published
from railcst.events.cases import CaseChanged, CaseOverdue
from railcst.events.notices import AccidentRequestNotice, CaseNotice, Notice, PublicationNotice
from railcst.method import Outcome


def notice_of(event: Event[Fact]) -> Notice | None:
    about: dict[str, Any] = {"about": event.stream, "about_version": event.version}
    match fact := event.data:
        case AccidentRequestChanged():
            return AccidentRequestNotice(
                link=f"/api/v1/accident-requests?state={fact.state}&year={fact.year}",
                **fact.model_dump(exclude={"categories", "reason"}),
                **about,
            )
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
            if notice := notice_of(event):
                # After a rebuild, old events come by again.
                last = ledger.data(Notice, *notice.path)
                if last is None or last.about_version < event.version:
                    yield Decision(notice, [event], event)

    def recompute(
        self, inputs: Ledger, event: Event[Fact], cause: Event[Fact] | None
    ) -> Fact | None:
        return notice_of(cause) if cause else None
