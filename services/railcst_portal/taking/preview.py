"""What a submission holds and would do, without storing it."""

import asyncio
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from railcst.deciding import MemoryHistory
from railcst.events.assessments import DraftAssessed
from railcst.events.returns import Submit
from railcst.file_reading import contents_of
from railcst.formats import Contents, File, InputError
from railcst.method import Result

from ..base.attachments import by_hash
from ..base.view import View
from .receipts import Receipt
from .requests import DryRun, dry_run


@dataclass
class Preview:
    receipt: Receipt
    contents: Contents = field(default_factory=Contents)
    results: list[Result] = field(default_factory=list)
    """Those with an NRV of the latest year that each state's figures reach."""


def _latest_results(tried: DryRun, contents: Contents) -> Iterator[Result]:
    accidents = ((row.state, row.accident.date.year) for row in contents.accidents)
    for state, year in dict(sorted((*contents.returns, *accidents))).items():
        if draft := tried.rehearsed.ledger.data(DraftAssessed, year + 2, state):
            yield from (each for each in draft.results if each.trace.units)


async def preview(view: View, step: Submit, files: Sequence[File]) -> Preview:
    view.require(*Submit.roles)
    tried = await dry_run(view.context, view.actor, step, files)
    try:
        contents = await asyncio.to_thread(
            contents_of, tried.request, MemoryHistory(files=by_hash(files))
        )
    except InputError as error:
        return Preview(tried.receipt, Contents(questions=list(error.questions)))
    return Preview(tried.receipt, contents, list(_latest_results(tried, contents)))
