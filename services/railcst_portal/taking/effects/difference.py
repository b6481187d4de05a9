"""Two settled states side by side."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, TypeVar

from railcst.commentary import changed_parts
from railcst.deciding import Rehearsal
from railcst.events import Fact
from railcst.events.access import PersonRecord
from railcst.events.assessments import (
    AccidentRequestChanged,
    AccidentRequestStatus,
    DraftAssessed,
    Passage,
    Published,
)
from railcst.events.cases import CaseChanged
from railcst.events.commentary import CommentaryChanged
from railcst.events.consultations import ConsultationChange, ConsultationChanged
from railcst.events.reminders import Reminded
from railcst.events.returns import AccidentsRevised, ReturnRevised
from railcst.events.targets import RulesSet, TargetsRecord
from railcst.method import Accidents, Action, Category, Outcome, Result
from railcst.projections import rules_of
from railcst.set_contents import values_digest

from ...queries.changes import differs, final_results, republished
from . import values
from .model import (
    AccidentEffect,
    CaseEffect,
    CommentaryEffect,
    ConsultationEffect,
    ContentEffect,
    Effects,
    FigureEffect,
    OutcomeEffect,
    ProvisionalEffect,
    ReminderEffect,
    RequestEffect,
    ValueEffect,
)

F = TypeVar("F", bound=Fact)
_WORST_FIRST = (
    Outcome.PROBABLE_DETERIORATION,
    Outcome.POSSIBLE_DETERIORATION,
    Outcome.NOT_ASSESSABLE,
    Outcome.ACCEPTABLE,
    None,
)


def _figures(old: ReturnRevised | None, new: ReturnRevised) -> Iterator[FigureEffect]:
    now = {each.entry.key: each for each in new.figures}
    for filed in old.figures if old else ():
        entry, later = filed.entry, now.get(filed.entry.key)
        if later is None or later.entry.value != entry.value:
            yield FigureEffect(
                state=new.state,
                year=new.year,
                figure=entry.figure,
                source=entry.source,
                before=entry.value or Fraction(0),
                after=later.entry.value if later else None,
                submission=filed.submission,
                follows=bool(later and later.follows),
            )


def _accidents(old: AccidentsRevised | None, new: AccidentsRevised) -> Iterator[AccidentEffect]:
    def on_record(known: Accidents) -> set[tuple[Any, Fraction]]:
        named = (each.worst for each in known.answers if each.worst)
        return {(each.date, each.fwsi()) for each in (*known.listed, *named) if each.fwsi()}

    for date, fwsi in sorted(on_record(old.accidents) - on_record(new.accidents) if old else ()):
        yield AccidentEffect(state=new.state, date=date, fwsi=fwsi)


def _consultation(new: ConsultationChanged, people: list[str]) -> ConsultationEffect:
    answer = new.answer
    is_answer = answer and new.change is ConsultationChange.ANSWERED
    effect = ConsultationEffect(
        year=new.year,
        state=new.state,
        change=new.change,
        due=None if new.void else new.due,
        draft_digest=(answer.draft if answer and is_answer else new.draft).digest,
        answer=None,
    )
    if new.change in (ConsultationChange.SENT, ConsultationChange.DATE_MOVED):
        effect.to = people
    if answer and (is_answer or new.is_answered):
        effect.answer = "agreed" if answer.agrees else "commented"
    return effect


def _passage(year: int, passage: Passage, *, published: bool) -> CommentaryEffect:
    comment = passage.comment.text if passage.comment else ""
    return CommentaryEffect(
        year=year, on=passage.on, text=passage.text, comment=comment, published=published
    )


def _results(draft: DraftAssessed | None) -> dict[Category, Result]:
    return {each.category: each for each in draft.results} if draft else {}


def _gravity(move: OutcomeEffect) -> tuple[int, ...]:
    """A deterioration that comes, then one that goes, then the rest; the latest year first."""
    before, after = (_WORST_FIRST.index(each) for each in (move.before, move.after))
    is_new = None in (move.before, move.after)
    return min(after, 2), min(before, 2), is_new, after, -move.year


class Difference:
    """For one state, or for all."""

    def __init__(
        self, before: Rehearsal, after: Rehearsal, only: str | None, *, by_content: bool
    ) -> None:
        """Without `by_content`, the effects are those that earlier releases gave."""
        self._before, self._after, self._by_content = before, after, by_content
        self._streams = sorted({e.stream for e in after.events if only in (None, e.key)})

    def _changed(self, kind: type[F]) -> Iterator[tuple[F | None, F]]:
        for stream in self._streams:
            family, *path = stream.split("/")
            if family == kind.family:
                new = self._after.ledger.last(kind, *path)
                assert new
                yield self._before.ledger.data(kind, *path), new.data

    def effects(self) -> Effects:
        found = Effects(published_years=self._published_years())
        for old_return, new_return in self._changed(ReturnRevised):
            found.figures += _figures(old_return, new_return)
        for old_accidents, new_accidents in self._changed(AccidentsRevised):
            found.accidents += _accidents(old_accidents, new_accidents)
        for old_draft, new_draft in self._changed(DraftAssessed):
            self._add_results(found, old_draft, new_draft)
        found.outcomes.sort(key=_gravity)
        found.verdicts = sorted(self._verdicts(), key=_gravity)
        found.reminders = sorted(self._reminders(), key=lambda each: bool(each.to))
        found.commentary = list(self._commentary())
        found.values = list(self._values())
        found.contents = list(self._contents()) if self._by_content else []
        found.requests = sorted(self._requests(), key=lambda each: each.after != "open")
        found.consultations = [
            _consultation(new, self._people_of(new.state))
            for _, new in self._changed(ConsultationChanged)
        ]
        found.cases = sorted(
            self._cases(),
            key=lambda each: (each.after != "open", each.action is not Action.REPORT_AND_PLAN),
        )
        return found

    @staticmethod
    def _add_results(found: Effects, old: DraftAssessed | None, new: DraftAssessed) -> None:
        before, after = _results(old), _results(new)
        for category in sorted(before | after):
            was, now = before.get(category), after.get(category)
            about: dict[str, Any] = {"year": new.year, "state": new.state, "category": category}
            first, then = (each.outcome if each else None for each in (was, now))
            if first is not then:
                found.outcomes.append(OutcomeEffect(**about, before=first, after=then))
            if now and now.provisional != bool(was and was.provisional):
                found.provisional.append(ProvisionalEffect(**about, provisional=now.provisional))

    def _verdicts(self) -> Iterator[OutcomeEffect]:
        for editions in self._changed(Published):
            before, after = (
                {(v.year, v.state, v.category): v.outcome for v in each.verdicts} if each else {}
                for each in editions
            )
            for key in sorted(before | after):
                if before.get(key) is not after.get(key):
                    about: dict[str, Any] = dict(
                        zip(("year", "state", "category"), key, strict=True)
                    )
                    yield OutcomeEffect(**about, before=before.get(key), after=after.get(key))

    def _commentary(self) -> Iterator[CommentaryEffect]:
        for _, written in self._changed(CommentaryChanged):
            yield _passage(written.year, written.passage, published=False)
        for old, new in self._changed(Published):
            now = {each.on: each for each in new.commentary}
            for on in changed_parts(old.commentary if old else (), new.commentary):
                yield _passage(new.year, now.get(on, Passage(on=on)), published=True)

    def _values(self) -> Iterator[ValueEffect]:
        for _, rules in self._changed(RulesSet):
            yield from values.of_rules(rules_of(self._before.ledger), rules.rules)
        for earlier, edition in self._changed(Published):
            before, after = earlier.rules.issuer if earlier else None, edition.rules.issuer
            if before != after:
                yield ValueEffect(name="issuer", before=before, after=after)
        compare = values.with_adoption if self._by_content else values.of_set
        for old, new in self._changed(TargetsRecord):
            yield from compare(old, new)

    def _contents(self) -> Iterator[ContentEffect]:
        """So that the effects' digest covers what moves no outcome, and every digit."""
        for _, record in self._changed(TargetsRecord):
            held = record.target_set
            yield ContentEffect(name=f"set {held.name}", digest=values_digest(held))
        for _, edition in self._changed(Published):
            name = f"edition {edition.edition} of {edition.year}"
            yield ContentEffect(name=name, digest=edition.digest)

    def _requests(self) -> Iterator[RequestEffect]:
        for old, new in self._changed(AccidentRequestChanged):
            before = old.status if old else None
            if [before, new.status].count(AccidentRequestStatus.OPEN) == 1:
                yield RequestEffect(year=new.year, state=new.state, before=before, after=new.status)

    def _reminders(self) -> Iterator[ReminderEffect]:
        for _, new in self._changed(Reminded):
            names = self._people_of(new.state)
            yield ReminderEffect(state=new.state, year=new.year, to=names, retracted=new.restored)

    def _people_of(self, state: str) -> list[str]:
        people = (each.data for each in self._after.ledger.all(PersonRecord))
        return sorted(each.name for each in people if each.state == state and not each.removed)

    def _cases(self) -> Iterator[CaseEffect]:
        for old, new in self._changed(CaseChanged):
            case = new.case
            yield CaseEffect(
                **case.model_dump(include={"id", "year", "state", "category", "action", "awaited"}),
                change=new.change,
                before=old.case.status if old else None,
                after=case.status,
            )

    def _published_years(self) -> list[int]:
        """A changed draft can reach the two years after it, once its own is published again."""
        sides = [(each.ledger, republished(each)) for each in (self._before, self._after)]
        reached = {
            (year, new.state)
            for _, new in self._changed(DraftAssessed)
            for year in range(new.year, new.year + 3)
        }
        years = set()
        for year, state in sorted(reached):
            edition = self._after.ledger.get(Published, year)
            if edition is None or year in years:
                continue
            drafts = ((ledger.data(DraftAssessed, year, state), again) for ledger, again in sides)
            was, now = (
                {each.category: each for each in final_results(again, draft)} if draft else {}
                for draft, again in drafts
            )
            for category in (c for c in Category if differs(was.get(c), now.get(c))):
                verdicts = (v for v in edition.data.verdicts if v.state == state)
                published = next((v for v in verdicts if v.category is category), None)
                if differs(published, now.get(category)):
                    years.add(year)
        return sorted(years)
