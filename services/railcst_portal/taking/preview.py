"""What a submission holds and would do, without storing it."""

import asyncio
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from railcst.deciding import Ledger, MemoryHistory
from railcst.events import Event, Request
from railcst.events.assessments import DraftAssessed
from railcst.events.returns import Submit
from railcst.file_reading import contents_of
from railcst.formats import Contents, File, InputError
from railcst.formats.columns import heading_key
from railcst.method import Result

from ..base.attachments import by_hash
from ..base.view import View
from .receipts import Receipt
from .requests import DryRun, dry_run


@dataclass
class Preview:
    tried: DryRun
    receipt: Receipt
    contents: Contents = field(default_factory=Contents)
    results: list[Result] = field(default_factory=list)
    """Those with an NRV of the latest year that each state's figures reach."""

    @property
    def after(self) -> Ledger:
        """The whole log as the submission would leave it, so narrow what you show."""
        return self.tried.rehearsed.ledger


def _latest_results(tried: DryRun, contents: Contents) -> Iterator[Result]:
    accidents = ((row.state, row.accident.date.year) for row in contents.accidents)
    for state, year in dict(sorted((*contents.returns, *accidents))).items():
        if draft := tried.rehearsed.ledger.data(DraftAssessed, year + 2, state):
            yield from (each for each in draft.results if each.trace.units)


async def _read(request: Event[Request], files: Sequence[File]) -> Contents:
    return await asyncio.to_thread(contents_of, request, MemoryHistory(files=by_hash(files)))


async def preview(view: View, step: Submit, files: Sequence[File]) -> Preview:
    view.require(*Submit.roles)
    tried = await dry_run(view.context, view.actor, step, files)
    try:
        contents = await _read(tried.request, files)
    except InputError as error:
        return Preview(tried, tried.receipt, Contents(questions=list(error.questions)))
    return Preview(tried, tried.receipt, contents, list(_latest_results(tried, contents)))


async def explained_headings(
    found: Preview, files: Sequence[File], headings: Collection[str]
) -> list[str]:
    """Those of the `headings` whose given meaning counts. The files are read without them."""
    request = found.tried.request
    step = cast(Submit, request.data)
    others = {h: meaning for h, meaning in step.options.columns.items() if h not in headings}
    plain = step.model_copy(update={"options": replace(step.options, columns=others)})
    try:
        without = await _read(replace(request, data=plain), files)
        questions = tuple(without.questions)
        differs = (without.returns, without.accidents) != (
            found.contents.returns,
            found.contents.accidents,
        )
    except InputError as error:
        questions, differs = error.questions, True
    asked = {heading_key(each.heading) for each in questions}
    explained = [each for each in headings if heading_key(each) in asked]
    # A meaning can also overrule a heading that the reader would not have asked about.
    return explained or (list(headings) if differs else [])
