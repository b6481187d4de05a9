"""Sets of targets, and the rules."""

import asyncio
from typing import Any, Literal

from pydantic import BaseModel

from railcst.events import Event
from railcst.events.targets import Rules, TargetsRecord
from railcst.formats.output import targets_rows
from railcst.method import Milestone
from railcst.projections import rules_of
from railcst.runtime.stored_history import StoredHistory
from railcst.set_contents import ChangedFigures, changed_figures, outdated_in_words, values_digest
from railcst.text import local, quote, say
from railcst.text.models import Words

from ..base.problems import ProblemError
from ..base.view import View

SHOWN = local.terms("proposed", "adopted", "missing_data", "needs_discretion")
"""A set's status, and why a target has no value."""


class SetSummary(BaseModel):
    name: str
    status: Literal["proposed", "adopted"]
    base_from: int
    base_to: int
    applies_from: int
    values: int
    gaps: int
    digest: str
    """Of its values. Give it as `expected_digest` to adopt or amend just these."""
    changed_figures: list[ChangedFigures]
    """For a proposal: where the figures are no longer those that it was calculated from."""
    warning: Words
    """The same in words. Empty if there is none."""


class SetDetail(SetSummary):
    rule: str
    rows: list[dict[str, Any]]
    """The targets table."""
    above_cst: tuple[tuple[str, str], ...]
    timetable: tuple[Milestone, ...]
    left_out: dict[str, tuple[str, ...]]
    """For each unit, the members that its European average lacks."""


async def rules(view: View) -> Rules:
    return rules_of(await view.snapshot())


async def summary_of(view: View, record: TargetsRecord) -> SetSummary:
    held, history = record.target_set, StoredHistory(view.log.pool)
    changed = await asyncio.to_thread(changed_figures, await view.snapshot(), held.name, history)
    return SetSummary(
        name=held.name,
        status="proposed" if record.adoption is None else "adopted",
        base_from=held.base_from,
        base_to=held.base_to,
        applies_from=held.applies_from,
        values=sum(target.value is not None for target in held.targets),
        gaps=len(record.gaps),
        digest=values_digest(held),
        changed_figures=changed,
        warning=outdated_in_words(held.name, changed),
    )


async def summaries(view: View) -> list[SetSummary]:
    records = (each.data for each in await view.latest(TargetsRecord))
    visible = (each for each in records if view.is_staff or each.adoption is not None)
    return [await summary_of(view, each) for each in visible]


async def visible_set(view: View, name: str) -> Event[TargetsRecord]:
    if event := (await view.snapshot()).get(TargetsRecord, name):
        return event
    if await view.log.latest(TargetsRecord, name, until=view.until):
        raise ProblemError(403, say("portal.set_not_adopted"))
    raise ProblemError(404, say("portal.no_such_set", name=quote(name)))


async def detail(view: View, name: str) -> SetDetail:
    record = (await visible_set(view, name)).data
    return SetDetail(
        **dict(await summary_of(view, record)),
        rule=record.rule,
        rows=[dict(row) for row in targets_rows(record.target_set)],
        above_cst=record.above_cst,
        timetable=record.target_set.timetable,
        left_out={each.unit: each.left_out for each in record.european},
    )
