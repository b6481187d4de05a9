"""Reading what is on record."""

from fastapi import APIRouter, Response

from railcst.eventlog import END
from railcst.events.assessments import AccidentRequestChanged
from railcst.events.cases import Case
from railcst.events.inbound import KeyChanged
from railcst.events.returns import AccidentsRevised, IndicatorsComputed
from railcst.events.targets import Rules
from railcst.method import Category
from railcst.text.language import ENGLISH

from ..queries import (
    assessments,
    cases,
    changes,
    consultations,
    doubts,
    editions,
    reports,
    returns,
    round_table,
    steps,
    targets,
)
from ..taking.receipts import Receipt, receipt_of
from .common import Edition, Limit, Number, Position, Viewer, Wait, Year, download

router = APIRouter(tags=["records"])


@router.get("/requests")
async def list_steps(
    view: Viewer, before: Position = END, limit: Limit = 50
) -> list[steps.StepSummary]:
    """The steps taken, newest first. `before` takes a position."""
    return await steps.latest_steps(view, before, limit)


@router.get("/requests/{request}")
async def get_receipt(view: Viewer, request: str, wait: Wait = 0) -> Receipt:
    """What became of a request."""
    return await receipt_of(view, await view.request(request), wait)


@router.get("/requests/{request}/files/{number}", response_class=Response)
async def get_file(view: Viewer, request: str, number: Number) -> Response:
    """A request's file as it was sent. The first is number 0."""
    file = await returns.sent_file(view, request, number)
    return download(file.name, file.content)


@router.get("/returns")
async def list_returns(
    view: Viewer, state: str | None = None, year: int | None = None
) -> list[IndicatorsComputed]:
    """The figures that count, with their FWSI, observations and doubts."""
    return await returns.indicators(view, state, year)


@router.get("/returns/{state}/{year}")
async def get_return(view: Viewer, state: str, year: Year) -> list[returns.Revision]:
    """Every revision of a return. Each figure has its source, file, cell and submission."""
    return await returns.revisions(view, state, year)


@router.get("/round")
async def get_round_in_hand(view: Viewer) -> round_table.RoundTable:
    """The round whose returns are being collected or assessed."""
    return await round_table.round_table(view)


@router.get("/round/{year}")
async def get_round(view: Viewer, year: Year) -> round_table.RoundTable:
    """Who owes a return for a year of figures, and what it lacks. An authority sees its own."""
    return await round_table.round_table(view, year)


@router.get("/doubts")
async def list_doubts(
    view: Viewer, state: str | None = None, year: int | None = None
) -> list[doubts.FigureInDoubt]:
    """Doubtful and questioned figures, with whether they matter and what was said of them."""
    return await doubts.listed(view, state, year)


@router.get("/accidents")
async def list_accidents(view: Viewer, state: str | None = None) -> list[AccidentsRevised]:
    """What is known of single accidents."""
    return [each.data for each in await view.latest(AccidentsRevised, view.scope(state))]


@router.get("/rules")
async def get_rules(view: Viewer) -> Rules:
    """The readings and due dates in force."""
    return await targets.rules(view)


@router.get("/targets")
async def list_target_sets(view: Viewer) -> list[targets.SetSummary]:
    """The sets. Only the Agency, the Commission and auditors see proposals."""
    return await targets.summaries(view)


@router.get("/targets/{name:path}")
async def get_target_set(view: Viewer, name: str) -> targets.SetDetail:
    """A set's values, amendments, timetables and Article 4(3) list."""
    return await targets.detail(view, name)


@router.get("/assessments")
async def list_years(view: Viewer) -> list[editions.YearSummary]:
    """The years, with their editions and due dates."""
    return await editions.years(view)


@router.get("/assessments/{year}")
async def get_assessment(
    view: Viewer, year: Year, edition: Edition = None, state: str | None = None
) -> assessments.Assessment:
    """A year's results."""
    return await assessments.assessment(view, year, edition, state)


@router.get("/assessments/{year}/report.{ending}", response_class=Response)
async def get_report(
    view: Viewer,
    year: Year,
    ending: reports.Ending,
    edition: Edition = None,
    state: str | None = None,
    advice: bool = False,
    language: str = ENGLISH,
) -> Response:
    """The report of point 3.1.3, or with `state` that for one state. `advice` adds the advice.

    `language`, such as `it`, translates the report for one state, except as a workbook.
    """
    found = await reports.report(
        view, year, edition, ending, state, advice=advice, language=language
    )
    return download(*found, reports.MEDIA_TYPES[ending])


@router.get("/assessments/{year}/states/{state}/table.{form}", response_class=Response)
async def get_state_table(
    view: Viewer,
    year: Year,
    state: str,
    form: reports.TableEnding,
    edition: Edition = None,
    language: str = ENGLISH,
) -> Response:
    """A state's NRVs, the CSTs, ten years of observations and the MWA, with a row for each unit."""
    name, content = await reports.report(
        view, year, edition, form, state, table_only=True, language=language
    )
    return download(name, content, reports.MEDIA_TYPES[form])


@router.get("/changes")
async def list_changes(view: Viewer, state: str | None = None) -> list[changes.PendingChange]:
    """The outcomes that would change if every published year had a new edition."""
    return await changes.pending(view, None, state)


@router.get("/assessments/{year}/changes")
async def list_changes_of_year(
    view: Viewer, year: Year, state: str | None = None
) -> list[changes.PendingChange]:
    """The same for one year, and for the two whose step 3 looks back on it."""
    return await changes.pending(view, year, state)


@router.get("/assessments/{year}/consultations")
async def list_consultations(
    view: Viewer, year: Year, state: str | None = None
) -> list[consultations.StateConsultation]:
    """Who has been sent their draft, who has answered, and whose draft has changed since."""
    return await consultations.of_year(view, year, state)


@router.get("/accident-requests")
async def list_accident_requests(
    view: Viewer, state: str | None = None, year: int | None = None
) -> list[AccidentRequestChanged]:
    """The requests of point 3.2.3."""
    return await assessments.accident_requests(view, state, year)


@router.get("/keys")
async def list_keys(view: Viewer, state: str | None = None) -> list[KeyChanged]:
    """The keys that sign submissions over Kafka."""
    only = view.scope(state)
    return [each.data for each in await view.latest(KeyChanged) if only in (None, each.data.state)]


@router.get("/assessments/{year}/{state}/{category}")
async def get_result(
    view: Viewer, year: Year, state: str, category: Category, edition: Edition = None
) -> assessments.TracedResult:
    """One result with its trace."""
    return await assessments.traced(view, year, state, category, edition)


@router.get("/cases")
async def list_cases(view: Viewer, state: str | None = None, year: int | None = None) -> list[Case]:
    """Article 5 cases."""
    return await cases.listed(view, state, year)


@router.get("/cases/{case}")
async def get_case(view: Viewer, case: str) -> cases.CaseFile:
    """A case with its history."""
    return await cases.case_file(view, case)
