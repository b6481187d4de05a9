"""Drafts and editions."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import cast

from pydantic import BaseModel

from railcst.advice.dependence import mark
from railcst.events import Event
from railcst.events.assessments import (
    AccidentRequestChanged,
    DraftAssessed,
    Published,
    publication_due,
)
from railcst.formats.countries import read_state
from railcst.method import Category, Result, UnionResult, Verdict
from railcst.projections import digest_of

from ..problems import ProblemError
from ..view import INSIDERS, View
from .targets import rules


class YearSummary(BaseModel):
    year: int
    edition: int | None
    published: datetime | None
    due: date
    late: bool
    """Its first edition came after the due date, or has not come by now."""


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
    digest: str | None = None
    results: list[MarkedVerdict]
    union: tuple[UnionResult, ...] = ()


class TracedResult(BaseModel):
    edition: int | None
    event: str
    """The event that holds the trace."""
    result: Result


async def years(view: View) -> list[YearSummary]:
    editions = await view.log.stamps(Published, view.until)
    found = {int(path[0]) for path in editions}
    if view.actor.role in INSIDERS:
        found.update(int(path[0]) for path in await view.log.stamps(DraftAssessed, view.until))
    summaries = []
    for year in sorted(found):
        times, due = editions.get((str(year),), []), publication_due(year)
        summaries.append(
            YearSummary(
                year=year,
                edition=len(times) or None,
                published=times[-1] if times else None,
                due=due,
                late=(times[0] if times else view.now).date() > due,
            )
        )
    return summaries


async def edition_of(view: View, year: int, edition: str | None) -> Event[Published] | None:
    """None stands for the draft."""
    if edition == "draft":
        return None
    if edition is None:
        found = await view.latest(Published, year)
        if not found and view.actor.role not in INSIDERS:
            raise ProblemError(404, f"{year} is not published")
        return found[0] if found else None
    event = None
    if edition.isdecimal() and len(edition) < 7:
        event = await view.log.at_version(Published.stream(year), int(edition))
    if event is None or event.position > view.until:
        raise ProblemError(404, f"{year} has no edition {edition}")
    return cast(Event[Published], event)


async def assessment(
    view: View, year: int, edition: str | None = None, state: str | None = None
) -> Assessment:
    if event := await edition_of(view, year, edition):
        only, data = read_state(state) if state else None, event.data
        verdicts = [verdict for verdict in data.verdicts if only in (None, verdict.state)]
        tested = await view.log.by_ids({data.drafts[v.state] for v in verdicts if v.step4})
        return Assessment(
            year=year,
            edition=data.edition,
            published=event.time,
            event=event.id,
            reason=data.reason,
            digest=data.digest,
            results=_marked(verdicts, (cast(DraftAssessed, each.data) for each in tested)),
            union=data.union,
        )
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
) -> tuple[Event[Published] | None, Event[DraftAssessed]]:
    """The edition, unless it is the draft that is meant, and the event with the state's traces."""
    state = read_state(state)
    if (published := await edition_of(view, year, edition)) is None:
        what = f"result of {state} for {year}"
        return None, await view.one(what, DraftAssessed, year, view.scope(state))
    if state not in published.data.drafts:
        raise ProblemError(
            404, f"edition {published.data.edition} of {year} has no result of {state}"
        )
    (draft,) = await view.log.by_ids([published.data.drafts[state]])
    return published, cast(Event[DraftAssessed], draft)


async def traced(
    view: View, year: int, state: str, category: Category, edition: str | None
) -> TracedResult:
    published, draft = await workings(view, year, state, edition)
    number = published.data.edition if published else None
    return TracedResult(edition=number, event=draft.id, result=draft.data.result(category))


async def accident_requests(
    view: View, state: str | None = None, year: int | None = None
) -> list[AccidentRequestChanged]:
    only = view.scope(state)
    found = await view.latest(AccidentRequestChanged, year)
    return [each.data for each in found if only in (None, each.data.state)]
