"""Drafts and editions."""

import asyncio
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import cast

from pydantic import BaseModel

from railcst.advice import doubts
from railcst.advice.dependence import mark
from railcst.commentary import commentary_of
from railcst.deciding import Ledger
from railcst.events import Event
from railcst.events.assessments import (
    AccidentRequestChanged,
    DraftAssessed,
    Passage,
    Published,
)
from railcst.events.notes import FigureNoted
from railcst.events.targets import Rules
from railcst.explain.reasons import grounds
from railcst.explain.summary import headline
from railcst.formats.countries import read_state
from railcst.method import Category, Result, TargetSet, UnionResult, Verdict
from railcst.projections import adopted_sets, digest_of
from railcst.text import say
from railcst.text.language import current
from railcst.text.models import Words

from ..base.problems import ProblemError
from ..base.view import View
from .doubts import Weighed, notes_on, unconfirmed, weigh
from .editions import Edition, edition_of
from .step_index import Retraction
from .targets import rules


@dataclass(frozen=True, kw_only=True)
class MarkedVerdict(Verdict):
    advice_other_readings: str = ""
    """Advice: what the outcome would be under another reading of step 4, where that differs."""
    doubt_matters: str = ""
    """Advice: what it would be with the plausible alternative to a doubtful figure, where that
    differs and the figure is not confirmed."""
    why: str = ""
    """In a few words, why it has its outcome."""
    qualified_pass: bool = False
    """It is acceptable, though a value is above the limit or missing. Show `why` beside it."""
    target_sources: tuple[str, ...] = ()
    """The source of each NRV and CST that it rests on, with any caveat, as its edition saw it."""


class Assessment(BaseModel):
    year: int
    edition: int | None
    """None for the draft."""
    published: datetime | None = None
    event: str | None = None
    reason: str = ""
    historical: bool = False
    retracted: Retraction | None = None
    digest: str | None = None
    headline: str
    """What is found, how much is assessed, and why the rest is not."""
    results: list[MarkedVerdict]
    union: tuple[UnionResult, ...] = ()
    issuer: str | None = None
    commentary: tuple[Passage, ...] = ()
    """The Agency's own words. Those of the draft are for the staff alone."""


class TracedResult(BaseModel):
    edition: int | None
    retracted: Retraction | None = None
    event: str
    """The event that holds the trace."""
    result: Result
    why: Words
    """With the next two fields: as in a year's results."""
    qualified_pass: bool
    target_sources: tuple[Words, ...]


@dataclass(frozen=True)
class Year:
    """A year's results with their traces: an edition's, or the drafts."""

    results: list[Result]
    verdicts: list[MarkedVerdict]
    weighed: Weighed


def _sets_in(ledger: Ledger) -> list[TargetSet]:
    return [each.data.target_set for each in adopted_sets(ledger)]


async def target_sets(view: View, published: Edition | None) -> list[TargetSet]:
    """The adopted sets as an edition saw them, or today's for the draft."""
    if published is None:
        return _sets_in(await view.snapshot())

    async def work() -> list[TargetSet]:
        return _sets_in(await view.published_with(published.event))

    return await view.context.memo.get(("target sets", published.event.id), work)


def _year_of(ledger: Ledger, drafts: Sequence[Event[DraftAssessed]]) -> Year:
    results = [result for draft in drafts for result in draft.data.results]
    sets = _sets_in(ledger)
    verdicts = [
        MarkedVerdict(**vars(each.verdict), **grounds(each, sets), advice_other_readings=mark(each))
        for each in results
    ]
    return Year(results, verdicts, weigh(ledger, drafts))


def _as_published(
    verdict: Verdict, marked: Mapping[tuple[str, Category], MarkedVerdict]
) -> MarkedVerdict:
    marks = marked.get((verdict.state, verdict.category))
    return replace(marks, **vars(verdict)) if marks else MarkedVerdict(**vars(verdict))


async def published_year(view: View, edition: Event[Published]) -> Year:
    async def work() -> Year:
        then = await view.published_with(edition)
        held, named = then.all(DraftAssessed, edition.data.year), {*edition.data.drafts.values()}
        drafts = [each for each in held if each.id in named]
        if rest := named - {each.id for each in drafts}:
            drafts += cast(list[Event[DraftAssessed]], await view.log.by_ids(rest))
        found = await asyncio.to_thread(_year_of, then, drafts)
        # What was published is the edition's own verdicts, whatever the drafts beside it say.
        marked = {(each.state, each.category): each for each in found.verdicts}
        verdicts = [_as_published(each, marked) for each in edition.data.verdicts]
        return replace(found, verdicts=verdicts)

    # Its reasons hold numbers and sources as the language writes them.
    return await view.context.memo.get(("edition", edition.id, current().code), work)


async def draft_year(view: View, year: int, state: str | None) -> Year:
    drafts = await view.latest(DraftAssessed, year, view.scope(state))
    if not drafts:
        raise ProblemError(404, say("portal.no_drafts", year=year))
    return await asyncio.to_thread(_year_of, await view.snapshot(), drafts)


def _marked(found: Year, notes: Sequence[FigureNoted], only: str | None) -> list[MarkedVerdict]:
    marked = []
    for each in (each for each in found.verdicts if only in (None, each.state)):
        mattering = unconfirmed(found.weighed.get((each.state, each.category), ()), notes)
        marked.append(replace(each, doubt_matters=doubts.mark(mattering)) if mattering else each)
    return marked


async def assessment(
    view: View, year: int, edition: str | None = None, state: str | None = None
) -> Assessment:
    if found := await edition_of(view, year, edition):
        event, data, only = found.event, found.event.data, read_state(state) if state else None
        results = _marked(await published_year(view, event), await notes_on(view, event), only)
        return Assessment(
            year=year,
            edition=data.edition,
            published=event.time,
            event=event.id,
            reason=data.reason,
            historical=data.historical,
            retracted=found.retracted,
            digest=data.digest,
            headline=headline(results),
            results=results,
            union=data.union,
            issuer=data.rules.issuer,
            commentary=data.commentary,
        )
    drafted, digest = await draft_year(view, year, state), None
    results = _marked(drafted, await notes_on(view, None), None)
    held, commentary = await rules(view), commentary_of(await view.snapshot(), year)
    if view.scope(state) is None:
        digest = _digest(tuple(await view.latest(DraftAssessed, year)), held, commentary)
    return Assessment(
        year=year,
        edition=None,
        digest=digest,
        headline=headline(results),
        results=results,
        issuer=held.issuer,
        commentary=commentary,
    )


@lru_cache(maxsize=16)
def _digest(
    drafts: tuple[Event[DraftAssessed], ...], held: Rules, commentary: tuple[Passage, ...]
) -> str:
    return digest_of((each.data for each in drafts), held, commentary)


async def workings(
    view: View, year: int, state: str, edition: str | None
) -> tuple[Edition | None, Event[DraftAssessed]]:
    """The edition, unless it is the draft that is meant, and the event with the state's traces."""
    state = read_state(state)
    if (published := await edition_of(view, year, edition)) is None:
        if (draft := (await view.snapshot()).get(DraftAssessed, year, view.scope(state))) is None:
            raise ProblemError(404, say("portal.no_such_result", state=state, year=year))
        return None, draft
    if state not in (drafts := published.event.data.drafts):
        raise ProblemError(
            404,
            say("portal.state_not_in_edition", edition=published.number, year=year, state=state),
        )
    (held,) = await view.context.memo.get(drafts[state], lambda: view.log.by_ids([drafts[state]]))
    return published, cast(Event[DraftAssessed], held)


async def traced(
    view: View, year: int, state: str, category: Category, edition: str | None
) -> TracedResult:
    published, draft = await workings(view, year, state, edition)
    result = draft.data.result(category)
    return TracedResult(
        edition=published.number if published else None,
        retracted=published.retracted if published else None,
        event=draft.id,
        result=result,
        **grounds(result, await target_sets(view, published)),
    )


async def accident_requests(
    view: View, state: str | None = None, year: int | None = None
) -> list[AccidentRequestChanged]:
    only = view.scope(state)
    ledger = await view.snapshot()
    found = (each for each in ledger.all(AccidentRequestChanged, year) if only in (None, each.key))
    return [each.data for each in found if ledger.get(DraftAssessed, *each.path)]
