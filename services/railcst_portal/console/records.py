"""Pages of returns, requests, targets, cases and the log."""

import json
from contextlib import suppress

from fastapi import APIRouter, Request, Response

from railcst.audit import proofs
from railcst.eventlog import END
from railcst.events.assessments import is_long_past
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.events.targets import TargetsRecord
from railcst.formats.countries import read_state, state_name
from railcst.formats.second_set import GAPS
from railcst.method import Target
from railcst.text import say

from ..api.common import Number, Position, Year, YearInQuery
from ..base.problems import ProblemError
from ..base.view import STAFF
from ..queries import assessments, cases, doubts, explanations, returns, rounds, targets
from ..queries.log import lines
from ..queries.steps import latest_steps
from ..taking.receipts import receipt_of
from . import saved_forms
from .forms import FORMS
from .rendering import page
from .visitor import Visitor

router = APIRouter()
_PAGE = 50


@router.get("/returns")
async def returns_page(request: Request, view: Visitor, year: YearInQuery = None) -> Response:
    in_hand = await rounds.year_in_hand(view)
    only, year = view.scope(None), year or in_hand
    held = (await view.snapshot()).all(ReturnRevised, only)
    years = sorted({year, in_hand, *(int(each.path[1]) for each in held)}, reverse=True)
    computed = await returns.indicators(view, None, year)
    found = {each.state: each for each in sorted(computed, key=lambda each: state_name(each.state))}
    return page(
        request,
        "returns",
        year=year,
        years=years,
        round=await rounds.round_of(view, year),
        revisions={each.key: each.version for each in held if int(each.path[1]) == year},
        found=found,
    )


@router.get("/returns/{state}/{year}")
async def return_page(request: Request, view: Visitor, state: str, year: Year) -> Response:
    revisions, state = await returns.revisions(view, state, year), read_state(state)
    computed = next(
        (each.data for each in await view.latest(IndicatorsComputed, state, year)), None
    )
    return page(
        request,
        "return",
        state=state,
        year=year,
        revisions=revisions,
        computed=computed,
        doubts=await doubts.listed(view, state, year),
    )


@router.get("/doubts")
async def doubts_page(request: Request, view: Visitor) -> Response:
    return page(request, "doubts", found=await doubts.listed(view))


@router.get("/requests")
async def steps_page(request: Request, view: Visitor, before: Position = END) -> Response:
    steps = await latest_steps(view, before, _PAGE)
    return page(request, "steps", steps=steps, size=_PAGE, forms=FORMS)


@router.get("/requests/{request_id}")
async def receipt_page(request: Request, view: Visitor, request_id: str) -> Response:
    found = await view.request(request_id)
    receipt = await receipt_of(view, found)
    return page(request, "receipt", receipt=receipt)


@router.get("/accident-requests")
async def accident_requests_page(request: Request, view: Visitor) -> Response:
    found = await assessments.accident_requests(view)
    asked = sorted(found, key=lambda each: (each.status != "open", -each.year))
    return page(
        request,
        "accident_requests",
        asked=asked,
        first_year=(await targets.rules(view)).first_year,
        has_long_past=any(
            is_long_past(each.year, view.now.date()) for each in asked if each.status == "open"
        ),
    )


@router.get("/targets")
async def sets_page(request: Request, view: Visitor) -> Response:
    sets, rules = await targets.summaries(view), await targets.rules(view)
    return page(request, "sets", sets=sets, rules=rules, second_set_gaps=GAPS)


@router.get("/targets/{name:path}")
async def set_page(request: Request, view: Visitor, name: str) -> Response:
    record = (await targets.visible_set(view, name)).data
    grid: dict[str, dict[str, Target]] = {}
    for target in sorted(
        record.target_set.targets, key=lambda t: (t.state != "EU", state_name(t.state))
    ):
        grid.setdefault(target.state, {})[target.unit] = target
    steps = await view.history(TargetsRecord, name) if view.is_staff else []
    about = await targets.summary_of(view, record)
    return page(
        request, "set", record=record, held=record.target_set, about=about, grid=grid, steps=steps
    )


@router.get("/target")
async def target_page(
    request: Request, view: Visitor, name: str, state: str, unit: str
) -> Response:
    found = await explanations.of_target(view, name, state, unit)
    return page(request, "target", found=found, name=name)


@router.get("/cases")
async def cases_page(request: Request, view: Visitor) -> Response:
    found = sorted(await cases.listed(view), key=lambda case: (case.status != "open", -case.year))
    return page(request, "cases", cases=found)


@router.get("/cases/{case}")
async def case_page(request: Request, view: Visitor, case: str) -> Response:
    found = await cases.case_file(view, case)
    about = found.case.year, found.case.state, found.case.category
    return page(
        request,
        "case",
        case=found.case,
        traced=await assessments.traced(view, *about, str(found.case.edition)),
        history=found.history,
        mails=found.mails,
        saved=await saved_forms.of_case(view, case),
    )


@router.get("/log")
async def log_page(request: Request, view: Visitor, until: Position = 0) -> Response:
    last, head = min(until or view.until, view.until), None
    events = await lines(view, last, _PAGE)
    with suppress(proofs.UnsignedError):
        head = await proofs.signed_head(view.log.pool, wait=0)
    return page(request, "log", events=events, last=last, size=_PAGE, head=head)


@router.get("/log/{position}")
async def event_page(request: Request, view: Visitor, position: Number) -> Response:
    view.require(*STAFF)
    if not (found := await view.log.read(position - 1, 1, until=view.until)):
        raise ProblemError(404, say("portal.no_such_event", position=position))
    (event,) = found
    behind = await view.log.by_ids(filter(None, (event.cause, *event.inputs)))
    text = json.dumps(json.loads(event.body), indent=2, ensure_ascii=False)
    return page(request, "event", event=event, behind=behind, text=text)
