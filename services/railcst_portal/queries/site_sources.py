"""Gathering what the public site is made from. Each `view` here is the public's."""

import json

from railcst.audit import proofs
from railcst.audit.bundle import Proved
from railcst.events.assessments import Published
from railcst.legacy.procedures import holding
from railcst.report import edition as reported
from railcst.site.model import Issued, PublicEdition, Year

from ..base.view import View
from . import editions, reports
from .trends import published_results

Versions = dict[int, tuple[str, bool]]


async def versions(view: View) -> Versions:
    """For each year that ever had an edition: its latest event, and whether that is signed."""
    query = """SELECT DISTINCT ON (stream) stream, id::text,
                      position <= (SELECT coalesce(max(size), 0) FROM checkpoints)
               FROM events WHERE stream > $1 || '/' AND stream < $1 || '0' AND position <= $2
               ORDER BY stream, position DESC"""
    rows = await view.log.pool.fetch(query, Published.family, view.until)
    return {int(row[0].partition("/")[2]): (row[1], row[2]) for row in rows}


async def history(view: View) -> list[str]:
    """The leaf hashes of the publications and their retractions, oldest first."""
    query = """SELECT leaf FROM events
               WHERE stream > $1 || '/' AND stream < $1 || '0' AND position <= $2
               ORDER BY position"""
    return [row[0].hex() for row in await view.log.pool.fetch(query, Published.family, view.until)]


def _listed(year: int, held: list[editions.Edition]) -> Year:
    issued = [
        Issued(
            number=each.number,
            time=each.event.time,
            reason=each.event.data.reason,
            issuer=each.event.data.rules.issuer,
            retracted=each.retracted.time if each.retracted else None,
            verdicts=each.event.data.verdicts,
        )
        for each in held
    ]
    return Year(year, issued)


async def _proofs(view: View, published: Published, position: int) -> dict[str, bytes]:
    """Each state's results alone: the edition's event, and their inputs, name people."""
    head = await proofs.signed_head(view.log.pool, position, first=True)
    tree, found = await proofs.tree_of(view.log.pool, head.size), {}
    for draft in await view.log.by_ids(published.drafts.values()):
        if draft.actor or draft.approval:
            continue
        proof = proofs.encoded(tree.inclusion(draft.position - 1))
        proved = Proved(position=draft.position, event=draft.body.decode(), proof=proof)
        content = {"format": "railcst-workings", "version": 1, "checkpoint": head.checkpoint}
        found[draft.key] = json.dumps(content | proved.model_dump(), indent=1).encode()
    return found


async def _public(view: View, found: editions.Edition) -> PublicEdition:
    event, year = found.event, found.event.data.year
    edition = await reports.edition(view, year, found, None)
    ledger = await view.published_with(event)
    earlier = {
        state: [each for each in await published_results(view, ledger, state) if each.year < year]
        for state in event.data.drafts
    }
    return PublicEdition(
        edition=edition,
        number=found.number,
        event=event.id,
        earlier=earlier,
        proofs=await _proofs(view, event.data, event.position) if edition.checkpoint else {},
        has_new_reports=not holding(event).reports_are_public,
    )


async def of_year(view: View, year: int) -> tuple[Year, list[PublicEdition]]:
    held = await editions.editions(view, year)
    return _listed(year, held), [await _public(view, each) for each in held]


async def of_all(view: View, years: list[int]) -> tuple[list[Year], reported.Edition | None]:
    """With the edition that was published last."""
    held = {year: await editions.editions(view, year) for year in years}
    every = (each for found in held.values() for each in found)
    last = max(every, key=lambda each: each.event.position, default=None)
    latest = await reports.edition(view, last.event.data.year, last, None) if last else None
    return [_listed(year, found) for year, found in held.items()], latest
