"""What new editions would change."""

import asyncio
from collections.abc import Iterator

from pydantic import BaseModel

from railcst.deciding import Rehearsal
from railcst.events.assessments import DraftAssessed, Published
from railcst.method import Category, Result, Verdict

from ..base.view import View


class PendingChange(BaseModel):
    year: int
    state: str
    category: Category
    edition: int | None
    """None where the year is not published, and `before` is its draft."""
    before: Verdict | None
    after: Verdict | None
    """None where the state or the year has no figure and no target left."""
    through_step3: bool
    """It comes about only once an earlier year has its new edition."""


def differs(before: Verdict | None, after: Verdict | None) -> bool:
    if before is None or after is None:
        return before is not after
    return (before.outcome, before.provisional) != (after.outcome, after.provisional)


def republished(rehearsal: Rehearsal) -> Rehearsal:
    """As it will be once every year is published again: step 3 looks back on no old edition."""
    return rehearsal.fork(rehearsal.ledger.without(Published))


def final_results(republishing: Rehearsal, draft: DraftAssessed) -> tuple[Result, ...]:
    """A draft's results once the years before it are published again."""
    if any(result.step3 for result in draft.results):
        return republishing.derive(DraftAssessed, *draft.path).results
    return draft.results


def _pending(rehearsal: Rehearsal, only: str | None, first: int | None) -> Iterator[PendingChange]:
    ledger, republishing = rehearsal.ledger, republished(rehearsal)
    starts = [first] if first else map(int, ledger.firsts(Published))
    for year in sorted({y for start in starts for y in range(start, start + 3)}):
        edition = ledger.data(Published, year)
        published = {(v.state, v.category): v for v in edition.verdicts} if edition else {}
        drafts = (each for each in ledger.all(DraftAssessed, year) if only in (None, each.key))
        for draft in (each.data for each in drafts):
            for now, after in zip(draft.results, final_results(republishing, draft), strict=True):
                before = published.get((draft.state, now.category)) if edition else now.verdict
                if differs(before, after):
                    yield PendingChange(
                        year=year,
                        state=draft.state,
                        category=after.category,
                        edition=edition.edition if edition else None,
                        before=before,
                        after=after.verdict,
                        through_step3=differs(now, after),
                    )
        for (state, category), verdict in published.items():
            if edition and only in (None, state) and not ledger.get(DraftAssessed, year, state):
                yield PendingChange(
                    year=year,
                    state=state,
                    category=category,
                    edition=edition.edition,
                    before=verdict,
                    after=None,
                    through_step3=False,
                )


async def pending(view: View, year: int | None, state: str | None) -> list[PendingChange]:
    only = view.scope(state)

    async def work() -> list[PendingChange]:
        return await asyncio.to_thread(list, _pending(await view.rehearsal(only), only, year))

    key = "pending", await view.version(), view.is_past, only, year
    return await view.context.memo.get(key, work)
