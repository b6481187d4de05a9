"""Evidence bundles, and the log itself."""

import json
from contextlib import suppress
from typing import Any

from pydantic import BaseModel

from railcst.audit.bundle import Bundle, make_bundle
from railcst.method import Category
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import STAFF, View
from . import assessments, cases
from .editions import edition_of
from .fates import fate_of


class LogEntry(BaseModel):
    position: int
    event: dict[str, Any]


async def entries(view: View, after: int, limit: int) -> list[LogEntry]:
    view.require(*STAFF)
    found = await view.log.read(after, limit, until=view.until)
    return [LogEntry(position=each.position, event=json.loads(each.body)) for each in found]


async def of_result(
    view: View, year: int, state: str, category: Category, edition: str | None
) -> Bundle:
    view.scope(state)
    published, draft = await assessments.workings(view, year, state, edition)
    also = [published.event] if published else []
    return await make_bundle(view.log, draft, also, view.sees_request, category)


async def of_case(view: View, case_id: str) -> Bundle:
    history = await cases.case_history(view, case_id)
    case = history[-1].data.case
    editions = {str(each.data.case.edition) for each in history}
    drafts = []
    for edition in editions:
        with suppress(ProblemError):  # One that it fell back to may lack the state.
            drafts.append((await assessments.workings(view, case.year, case.state, edition))[1])
    return await make_bundle(view.log, history[-1], drafts, view.sees_request, case.category)


async def of_receipt(view: View, request_id: str) -> Bundle:
    request = await view.request(request_id)
    return await make_bundle(view.log, request, await fate_of(view, request), view.sees_request)


async def of_publication(view: View, year: int, edition: str | None) -> Bundle:
    if (published := await edition_of(view, year, edition)) is None:
        raise ProblemError(404, say("portal.not_published", year=year))
    return await make_bundle(view.log, published.event, (), view.sees_request)
