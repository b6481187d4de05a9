"""Gathering a year's report."""

import asyncio
from contextlib import suppress
from typing import Literal, cast

from railcst.audit import proofs
from railcst.events.assessments import DraftAssessed, Published
from railcst.formats.countries import state_name
from railcst.method import compare_union, in_force
from railcst.projections import disagreements_of, evidence_of, rules_of
from railcst.report.model import Change, Edition

from ..problems import ProblemError
from ..view import STAFF, View
from . import diffs
from .editions import edition_of

Ending = Literal["pdf", "html", "xlsx"]
MEDIA_TYPES = {
    "pdf": "application/pdf",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


async def _changes(view: View, year: int, last: int, number: int | None) -> list[Change] | None:
    if not last:
        return None
    found = await diffs.compare(view, f"edition:{last}", f"edition:{number or 'draft'}", year, None)
    return [
        Change(
            each.before,
            each.after,
            "; ".join(f"{c.what} (event {c.position})" for c in each.causes),
        )
        for each in found
        if each.after
    ]


async def _edition(view: View, year: int, which: str | None) -> Edition:
    found = await edition_of(view, year, which)
    if published := found.event if found else None:
        then, number = await view.at(str(published.position)), published.data.edition
        drafts = await view.log.by_ids(published.data.drafts.values())
    else:
        view.require(*STAFF)
        then, number, drafts = view, None, [*await view.latest(DraftAssessed, year)]
    if not drafts:
        raise ProblemError(404, f"there are no results for {year}")
    ledger, head = await then.snapshot(), None
    before = await view.at(str(then.until - 1)) if published else view
    evidence, last = evidence_of(ledger), (await before.snapshot()).data(Published, year)
    with suppress(proofs.UnsignedError):
        head = await proofs.signed_head(view.log.pool, then.until, first=True)
    results = (each for draft in drafts for each in cast(DraftAssessed, draft.data).results)
    return Edition(
        year=year,
        number=number,
        time=then.now,
        position=then.until,
        reason=published.data.reason if published else "",
        results=sorted(results, key=lambda each: state_name(each.state)),
        union=published.data.union
        if published
        else compare_union(evidence.returns, in_force(evidence.target_sets, year), year),
        rules=rules_of(ledger),
        evidence=evidence,
        disagreements=disagreements_of(ledger),
        changes=await _changes(view, year, last.edition if last else 0, number),
        historical=bool(published and published.data.historical),
        retracted=found.retracted.time if found and found.retracted else None,
        checkpoint=head.checkpoint if head else None,
        public_key=head.public_key if head else None,
    )


def _render(edition: Edition, ending: Ending) -> bytes:
    from railcst.report import contents, pages, workbook

    document = contents.document(edition)
    if ending == "xlsx":
        return workbook.workbook(edition, document)
    return pages.pdf(document) if ending == "pdf" else pages.html(document)


async def report(view: View, year: int, which: str | None, ending: Ending) -> tuple[str, bytes]:
    """The file's name and content."""
    edition = await _edition(view, year, which)
    name = (
        f"assessment-{year}-{f'edition-{edition.number}' if edition.number else 'draft'}"
        f"{'-retracted' * bool(edition.retracted)}.{ending}"
    )
    return name, await asyncio.to_thread(_render, edition, ending)
