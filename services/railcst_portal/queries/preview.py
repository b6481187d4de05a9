"""What a submission holds and would do, without storing it."""

import asyncio
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import cast

from railcst.deciding.decider import files_of
from railcst.eventlog.log import sha256
from railcst.events.assessments import DraftAssessed
from railcst.events.returns import Submit
from railcst.formats import Contents, File, read_files
from railcst.method import Result

from ..receipts import Receipt
from ..requests import DryRun, dry_run
from ..view import View


@dataclass
class Preview:
    receipt: Receipt
    contents: Contents = field(default_factory=Contents)
    results: list[Result] = field(default_factory=list)
    """Those with an NRV of the latest year that each state's figures reach."""


def _latest_results(tried: DryRun, contents: Contents) -> Iterator[Result]:
    accidents = ((row.state, row.accident.date.year) for row in contents.accidents)
    for state, year in dict(sorted((*contents.returns, *accidents))).items():
        if draft := tried.rehearsed.after.ledger.data(DraftAssessed, year + 2, state):
            yield from (each for each in draft.results if each.trace.units)


async def preview(view: View, step: Submit, files: Sequence[File]) -> Preview:
    view.require(*Submit.roles)
    tried = await dry_run(view.context, view.actor, step, files)
    if tried.receipt.refusal:
        return Preview(tried.receipt)
    step = cast(Submit, tried.request.data)
    named = files_of(step, {sha256(each.content): each.content for each in files})
    contents = await asyncio.to_thread(read_files, named, step.options)
    return Preview(tried.receipt, contents, list(_latest_results(tried, contents)))
