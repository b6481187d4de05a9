"""A year's editions: those that stand, and those that were retracted."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import cast

from pydantic import BaseModel

from railcst.events import Event
from railcst.events.assessments import DraftAssessed, EditionRetracted, Published, publication_due
from railcst.projections import rules_of
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import INSIDERS, View
from .step_index import Retraction


@dataclass
class Edition:
    number: int
    event: Event[Published]
    retracted: Retraction | None = None


class YearSummary(BaseModel):
    year: int
    edition: int | None
    published: datetime | None
    due: date
    late: bool
    """Its first edition came after the due date, or has not come by now."""
    historical: bool = False
    """Its edition is a record of the past, or it has none and is history. It is never late."""


async def editions(view: View, year: int) -> list[Edition]:
    """Oldest first."""
    found: list[Edition] = []
    for event in await view.history(Published, year):
        if event.type == Published.kind:
            found.append(Edition(len(found) + 1, event))
        else:
            data = cast(EditionRetracted, event.data)
            retraction = Retraction(
                request=str(event.cause),
                time=event.time,
                by=str(event.actor),
                reason=data.retraction_reason,
            )
            found[data.retracted - 1].retracted = retraction
    return found


async def edition_of(view: View, year: int, edition: str | None) -> Edition | None:
    """None stands for the draft. By default it is the latest that stands."""
    if edition == "draft":
        return None
    found = await editions(view, year)
    if edition is None:
        standing = [each for each in found if not each.retracted]
        if not standing and view.actor.role not in INSIDERS:
            raise ProblemError(404, say("portal.not_published", year=year))
        return standing[-1] if standing else None
    if not (edition.isdecimal() and len(edition) < 7 and 0 < int(edition) <= len(found)):
        raise ProblemError(404, say("portal.no_such_edition", year=year, edition=edition))
    return found[int(edition) - 1]


async def years(view: View) -> list[YearSummary]:
    ledger, summaries = await view.snapshot(), []
    published = set(map(int, ledger.firsts(Published)))
    drafted = map(int, ledger.firsts(DraftAssessed)) if view.actor.role in INSIDERS else ()
    for year in sorted(published.union(drafted)):
        held = await editions(view, year) if year in published else []
        standing, due = [each for each in held if not each.retracted], publication_due(year)
        latest = ledger.data(Published, year)
        historical = latest.historical if latest else rules_of(ledger).is_history(year)
        summaries.append(
            YearSummary(
                year=year,
                edition=standing[-1].number if standing else None,
                published=standing[-1].event.time if standing else None,
                due=due,
                late=(standing[0].event.time if standing else view.now).date() > due
                and not historical,
                historical=historical,
            )
        )
    return summaries


def usual_year(view: View, years: Mapping[int, int | None]) -> int | None:
    """The year to show unasked, given each one's edition. An early return does not change it."""
    published = [year for year, edition in years.items() if edition]
    begun = [year for year in years if year <= view.now.year]
    return max(published or begun, default=min(years, default=None))
