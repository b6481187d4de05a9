"""What new editions would change."""

import asyncio
from collections.abc import Iterator
from dataclasses import replace

from pydantic import BaseModel

from railcst.events.assessments import Published
from railcst.ledger import Ledger
from railcst.ledger.views import evidence_of, rules_of
from railcst.method import Category, Verdict, assess_category, assess_state
from railcst.method.periods import LAST_YEAR

from ..view import View


class PendingChange(BaseModel):
    year: int
    state: str
    category: Category
    edition: int | None
    """None where the year is not published, and `before` is its draft."""
    before: Verdict | None
    after: Verdict
    through_step3: bool
    """It comes about only once an earlier year has its new edition."""


def differs(before: Verdict | None, after: Verdict | None) -> bool:
    if before is None or after is None:
        return before is not after
    return (before.outcome, before.provisional) != (after.outcome, after.provisional)


def _pending(ledger: Ledger, only: str | None, first: int | None) -> Iterator[PendingChange]:
    evidence, readings = evidence_of(ledger, only), rules_of(ledger).readings
    # As it will be once every year is published again, in order.
    afresh = replace(evidence, published_step2={})
    starts = [first] if first else map(int, ledger.firsts(Published))
    for year in sorted({y for start in starts for y in range(start, min(start + 3, LAST_YEAR))}):
        edition = ledger.data(Published, year)
        published = {(v.state, v.category): v for v in edition.verdicts} if edition else {}
        for state in (each for each in evidence.states if only in (None, each)):
            for after in assess_state(afresh, state, year, readings):
                draft = after
                if after.step3:
                    draft = assess_category(evidence, state, year, after.category, readings)
                before = published.get((state, after.category)) if edition else draft.verdict
                if differs(before, after):
                    yield PendingChange(
                        year=year,
                        state=state,
                        category=after.category,
                        edition=edition.edition if edition else None,
                        before=before,
                        after=after.verdict,
                        through_step3=differs(draft, after),
                    )


async def pending(view: View, year: int | None, state: str | None) -> list[PendingChange]:
    only = view.scope(state)
    return await asyncio.to_thread(list, _pending(await view.ledger(only), only, year))
