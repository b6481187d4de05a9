"""Publishing a year (3.1.3)."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

from railcst.commentary import commentary_of, is_comment_replaced
from railcst.consultations import consultations_of
from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.events import Event, Fact, Request
from railcst.events.assessments import (
    DraftAssessed,
    EditionRetracted,
    Publish,
    Published,
    publication_due,
)
from railcst.events.commentary import CommentaryChanged
from railcst.events.returns import IndicatorsComputed
from railcst.events.targets import RulesSet
from railcst.explain.summary import headline
from railcst.formats import Remark
from railcst.legacy.procedures import holding
from railcst.method import Result, compare_union, in_force, window
from railcst.projections import adopted_sets, digest_of, evidence_of, rules_of
from railcst.rounds import ReturnStatus, owed_returns
from railcst.text import listing, say

from . import drafts


def last_number(ledger: Ledger, year: int) -> int:
    if (last := ledger.last(Published, year)) is None:
        return 0
    return last.data.last_edition if isinstance(last.data, EditionRetracted) else last.data.edition


def _is_historical(inputs: Ledger, step: Publish) -> bool:
    if rules_of(inputs).is_history(step.year):
        return True
    if step.historical is not None:
        return step.historical
    before = inputs.data(Published, step.year)
    # What the rule alone had made historical is so no longer.
    return bool(before and before.historical and not before.rules.is_history(step.year))


def edition_of(inputs: Ledger, step: Publish) -> Published:
    year, rules, evidence = step.year, rules_of(inputs), evidence_of(inputs)
    held = inputs.all(DraftAssessed, year)
    results = [result for each in held for result in each.data.results]
    commentary = commentary_of(inputs, year)
    return Published(
        year=year,
        edition=last_number(inputs, year) + 1,
        reason=step.reason,
        due=publication_due(year),
        verdicts=tuple(result.verdict for result in results),
        drafts={each.data.state: each.id for each in held},
        union=compare_union(evidence.returns, in_force(evidence.target_sets, year), year),
        rules=rules,
        digest=digest_of((each.data for each in held), rules, commentary),
        commentary=commentary,
        method_version=rules.method_version,
        historical=_is_historical(inputs, step),
        final_in_step2=tuple(
            (each.state, each.category)
            for each in results
            if each.provisional and not each.trace.awaits_accidents
        ),
    )


def _inputs(ledger: Ledger, year: int) -> list[Event[Fact]]:
    found = (
        ledger.get(RulesSet),
        ledger.last(Published, year),
        *adopted_sets(ledger),
        *ledger.all(DraftAssessed, year),
        *ledger.all(CommentaryChanged, year),
        *(each for each in ledger.all(IndicatorsComputed) if each.data.year in window(year)),
    )
    return [event for event in found if event]


def _year_blockers(ledger: Ledger, request: Event[Request], step: Publish) -> Iterator[str]:
    year, latest = step.year, window(step.year)[-1]
    rules = rules_of(ledger)
    if step.historical is False and rules.is_history(year):
        yield say("publication.is_history", year=year, first=rules.first_year)
    sets = [each.data.target_set for each in adopted_sets(ledger)]
    if not in_force(sets, year) and not step.without_targets:
        yield say("publication.no_targets", year=year)
    if step.without_returns or not holding(request).publication_needs_returns:
        return
    held = (ledger.data(IndicatorsComputed, s, latest) for s in ledger.firsts(IndicatorsComputed))
    if not any(each and each.figures for each in held):
        yield say("publication.no_returns", latest=latest, year=year)


def _why_provisional(ledger: Ledger, year: int) -> Iterator[str]:
    results = [result for each in ledger.all(DraftAssessed, year) for result in each.data.results]

    def states(found: Iterable[Result]) -> str:
        named = sorted({each.state for each in found})
        return listing(named, 30) if named else ""

    if asked := states(each for each in results if each.trace.awaits_accidents):
        yield say("publication.requests_open", states=asked)
    for earlier in sorted({y for each in results for y in each.trace.provisional_years}):
        resting = states(each for each in results if earlier in each.trace.provisional_years)
        is_published = ledger.get(Published, earlier)
        code = "publication.rests_on_edition" if is_published else "publication.rests_on_draft"
        yield say(code, states=resting, year=earlier)
    if lacking := states(each for each in results if each.action and not each.step4):
        yield say("publication.step4_lacks", states=lacking)


def _refusal(first: Sequence[str], provisional: Sequence[str], last: Sequence[str]) -> RefusedError:
    """It lists every blocker. Its own code is that of the first, as callers know it."""
    every = (*first, *provisional, *last)
    detail = every[0]
    if provisional and not first:
        causes = reduce(lambda a, b: say("publication.also", first=a, second=b), provisional)
        detail = say("publication.provisional", causes=causes)
    return RefusedError(detail, problems=[Remark("", "", each) for each in every])


def _unheard(ledger: Ledger, year: int) -> Iterator[str]:
    found = consultations_of(ledger, year)
    if unsent := [each.state for each in found if each.record is None]:
        if len(unsent) == len(found):
            yield say("publication.nobody_consulted", year=year)
        else:
            yield say("publication.not_consulted", states=unsent)
    if silent := [each.state for each in found if each.record and not each.record.is_answered]:
        yield say("publication.unanswered", states=silent)
    if changed := [each.state for each in found if each.has_changed]:
        yield say("publication.changed_since", states=changed)


def _returns_lacking(ledger: Ledger, year: int) -> Iterator[str]:
    latest = window(year)[-1]
    owed = owed_returns(ledger, latest)
    for status in (ReturnStatus.MISSING, ReturnStatus.INCOMPLETE):
        if states := [each.state for each in owed if each.status is status]:
            counts = {"count": len(states), "total": len(owed)}
            yield say(f"publication.returns_{status}", latest=latest, states=states, **counts)


def _notes(ledger: Ledger, request: Event[Request], edition: Published) -> Iterator[str]:
    yield say("publication.headline", headline=headline(edition.verdicts))
    replaced = [e.on for e in edition.commentary if is_comment_replaced(ledger, edition.year, e)]
    if replaced:
        yield say("publication.comment_replaced", states=replaced)
    if edition.historical:
        return
    is_past = edition.year < request.time.year - 1
    if is_past and any(each.action for each in edition.verdicts):
        yield say("publication.long_past", year=edition.year)
    yield from _returns_lacking(ledger, edition.year)
    yield from _unheard(ledger, edition.year)


def publish(ledger: Ledger, request: Event[Request], step: Publish) -> Decisions:
    year, before = step.year, ledger.data(Published, step.year)
    blockers = list(_year_blockers(ledger, request, step))
    yield from drafts.refresh(ledger, [request], also_year=year)
    inputs = _inputs(ledger, year)
    edition = edition_of(ledger.only(inputs), step)
    if not edition.verdicts:
        blockers.append(say("publication.nothing"))
    if step.expected_digest not in (None, edition.digest):
        blockers.append(say("publication.drafts_changed", year=year))
    substance = edition.digest, edition.union, edition.historical
    if before and (before.digest, before.union, before.historical) == substance and not blockers:
        yield Acceptance(say("publication.unchanged", year=year, edition=before.edition))
        return
    provisional, no_reason = [], []
    if not step.provisional and not edition.historical:
        provisional = list(_why_provisional(ledger, year))
    if before and not step.reason.strip():
        no_reason = [say("publication.needs_reason", year=year)]
    if blockers or provisional or no_reason:
        raise _refusal(blockers, provisional, no_reason)
    notes = [Remark("", "", each) for each in _notes(ledger, request, edition)]
    yield Decision(edition, inputs)
    yield from drafts.refresh(ledger, ledger.all(Published, year), also_year=year)
    code = "publication.done_historical" if edition.historical else "publication.done"
    yield Acceptance(say(code, year=year, edition=edition.edition), notes)
