"""Drafts and editions."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import cast

from pydantic import BaseModel

from railcst.advice.dependence import mark
from railcst.events import Event
from railcst.events.assessments import (
    AccidentRequestChanged,
    DraftAssessed,
)
from railcst.formats.countries import read_state
from railcst.method import Category, Result, UnionResult, Verdict
from railcst.projections import digest_of

from ..problems import ProblemError
from ..retractions import Retraction
from ..view import View
from .editions import Edition, edition_of
from .targets import rules


@dataclass(frozen=True, kw_only=True)
class MarkedVerdict(Verdict):
    advice_other_readings: str = ""
    """Advice: what the outcome would be under another reading of step 4, where that differs."""


def _marked(verdicts: Iterable[Verdict], drafts: Iterable[DraftAssessed]) -> list[MarkedVerdict]:
    marks = {(r.state, r.category): mark(r) for draft in drafts for r in draft.results}
    return [
        MarkedVerdict(
            **vars(each), advice_other_readings=marks.get((each.state, each.category), "")
        )
        for each in verdicts
    ]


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
    results: list[MarkedVerdict]
    union: tuple[UnionResult, ...] = ()


class TracedResult(BaseModel):
    edition: int | None
    retracted: Retraction | None = None
    event: str
    """The event that holds the trace."""
    result: Result


async def _published(view: View, found: Edition) -> Assessment:
    event, data = found.event, found.event.data
    tested = await view.log.by_ids({data.drafts[v.state] for v in data.verdicts if v.step4})
    return Assessment(
        year=data.year,
        edition=data.edition,
        published=event.time,
        event=event.id,
        reason=data.reason,
        historical=data.historical,
        digest=data.digest,
        results=_marked(data.verdicts, (cast(DraftAssessed, each.data) for each in tested)),
        union=data.union,
    )


async def assessment(
    view: View, year: int, edition: str | None = None, state: str | None = None
) -> Assessment:
    if found := await edition_of(view, year, edition):
        whole = await view.context.memo.get(
            ("edition", found.event.id), lambda: _published(view, found)
        )
        only = read_state(state) if state else None
        results = [each for each in whole.results if only in (None, each.state)]
        return whole.model_copy(update={"results": results, "retracted": found.retracted})
    only = view.scope(state)
    if not (drafts := [each.data for each in await view.latest(DraftAssessed, year, only)]):
        raise ProblemError(
            404, f"there are no results for {year}; they need returns and adopted targets"
        )
    return Assessment(
        year=year,
        edition=None,
        digest=None if only else digest_of(drafts, await rules(view)),
        results=_marked((each.verdict for draft in drafts for each in draft.results), drafts),
    )


async def workings(
    view: View, year: int, state: str, edition: str | None
) -> tuple[Edition | None, Event[DraftAssessed]]:
    """The edition, unless it is the draft that is meant, and the event with the state's traces."""
    state = read_state(state)
    if (published := await edition_of(view, year, edition)) is None:
        what = f"result of {state} for {year}"
        return None, await view.one(what, DraftAssessed, year, view.scope(state))
    if state not in (drafts := published.event.data.drafts):
        raise ProblemError(404, f"edition {published.number} of {year} has no result of {state}")
    (draft,) = await view.context.memo.get(drafts[state], lambda: view.log.by_ids([drafts[state]]))
    return published, cast(Event[DraftAssessed], draft)


async def traced(
    view: View, year: int, state: str, category: Category, edition: str | None
) -> TracedResult:
    published, draft = await workings(view, year, state, edition)
    return TracedResult(
        edition=published.number if published else None,
        retracted=published.retracted if published else None,
        event=draft.id,
        result=draft.data.result(category),
    )


async def accident_requests(
    view: View, state: str | None = None, year: int | None = None
) -> list[AccidentRequestChanged]:
    only = view.scope(state)
    ledger = await view.snapshot()
    found = (each for each in ledger.all(AccidentRequestChanged, year) if only in (None, each.key))
    return [each.data for each in found if ledger.get(DraftAssessed, *each.path)]
