"""Article 5."""

import json

import pytest

from railcst.events.cases import CaseOverdue
from tests.support.stack import Stack, eventually, pumping, runners

PROBABLE, POSSIBLE = "QO-2026-employees", "QP-2026-level_crossing_users"
MEASURES = [{"measure": "Fences", "owner": "The manager", "due": "2027-06-30"}]


@pytest.fixture
async def office(office):
    await office.load_example(2026)
    return office


async def changes(office, case=PROBABLE):
    return [step["change"] for step in (await office.get(f"/cases/{case}"))["history"]]


async def republish(office, table):
    await office.submit(table)
    await office.do("agency", "/assessments/publish", year=2026, provisional=True, reason="fix")
    return (await office.get(f"/cases/{PROBABLE}"))["case"]


async def test_steps_out_of_order_are_refused_with_the_reason(office):
    for who, path, step, cause in [
        ("QO", "plan", {"measures": MEASURES}, "follows the state's report"),
        ("commission", "ask-opinion", {"question": "?"}, "follows the state's report"),
        ("agency", "give-opinion", {"opinion": "Fine"}, "has not asked"),
        ("commission", "close", {"reason": "x"}, "awaits the report and the plan"),
    ]:
        assert cause in await office.refused(409, who, f"/cases/{path}", case=PROBABLE, **step)
    assert "only a probable" in await office.refused(
        409, "QP", "/cases/no-plan", case=POSSIBLE, reason="x"
    )
    await office.refused(403, "QP", "/cases/report", case=PROBABLE, summary="x")
    await office.refused(404, "QM", "/cases/report", case="QM-2026-others", summary="x")
    assert await changes(office) == ["opened"]


async def test_a_case_records_who_sent_what_and_ends_when_closed(office):
    documents = {"../causes.html": b"<script>"}
    sent = await office.do("QO", "/cases/report", documents, case=PROBABLE, summary="Night work")
    await office.do("QO", "/cases/no-plan", case=PROBABLE, reason="The works have ended")
    await office.do("commission", "/cases/close", case=PROBABLE, reason="Agreed")
    history = (await office.get(f"/cases/{PROBABLE}", "QO"))["history"]
    assert [(step["change"], step["by"].split()[0]) for step in history] == [
        ("opened", "agency"),
        ("report-received", "authority"),
        ("plan-declined", "authority"),
        ("closed", "commission"),
    ]
    assert "is closed" in await office.refused(
        409, "QO", "/cases/report", case=PROBABLE, summary="x"
    )
    path = f"/requests/{sent['id']}/files/0"
    document = await office.call("auditor", "GET", path)
    assert document.content == b"<script>"
    assert document.headers["content-disposition"].startswith('attachment; filename="causes.html"')
    assert (await office.call("QP", "GET", path)).status_code == 403


async def test_editions_lower_raise_withdraw_and_reopen_a_case(office):
    await office.do("QO", "/cases/report", case=PROBABLE, summary="Night work")
    lowered = await republish(office, "state,year,accidents\nQO,2024,80\n")
    assert (lowered["action"], lowered["awaited"]) == ("report", {})
    raised = await republish(office, "state,year,accidents\nQO,2024,130\n")
    assert list(raised["awaited"]) == ["plan"]
    header = "state,year,employees_killed,employees_seriously_injured\n"
    assert (await republish(office, header + "QO,2024,0,1\n"))["status"] == "withdrawn"
    assert (await republish(office, header + "QO,2024,6,22\n"))["received"] == ["report"]
    assert await changes(office) == [
        *("opened", "report-received", "lowered", "raised", "withdrawn", "opened")
    ]


async def test_a_closed_case_awaits_nothing_when_it_is_lowered(office):
    await office.do("commission", "/cases/close", case=PROBABLE, reason="x", waive_outstanding=True)
    case = await republish(office, "state,year,accidents\nQO,2024,80\n")
    assert (case["status"], case["awaited"]) == ("closed", {})


async def test_each_due_date_gives_one_overdue_event_across_restarts(office):
    async def restart():
        await runners(office.context)["enforcement"].tick()
        return [(e.data.case.id, e.data.item) for e in await office.events(CaseOverdue)]

    office.clock.advance(days=89)
    assert await restart() == []
    office.clock.advance(days=2)
    await eventually(lambda: office.events(CaseOverdue))
    assert await restart() == await restart() == [(PROBABLE, "report"), (POSSIBLE, "report")]
    office.clock.advance(days=90)
    assert (await restart())[2:] == (await restart())[2:] == [(PROBABLE, "plan")]


async def test_a_report_sent_in_time_is_not_overdue_because_the_service_was_down(context):
    async with Stack.open(context) as office:
        async with pumping(context):
            await office.load_example(2025)
        await office.post("QO", "/cases/report", wait=0, case="QO-2025-employees", summary="x")
        context.clock.advance(days=100)
        enforcement = runners(context)["enforcement"]
        await enforcement.tick()
        await enforcement.catch_up()
        await enforcement.tick()
        assert await changes(office, "QO-2025-employees") == ["opened", "report-received"]


@pytest.mark.parametrize("character", ["\0", "\ud800"])
async def test_a_nul_and_a_lone_surrogate_are_refused_in_free_text(office, character):
    await office.do("QO", "/cases/report", {"a.txt": b"\0"}, case=PROBABLE, summary="a")
    head, step = await office.size(), {"case": PROBABLE, "summary": character}
    for body in (
        {"content": json.dumps(step)},
        {"data": {"request": json.dumps(step)}, "files": {"files": ("a.txt", b"a")}},
    ):
        assert (await office.call("QO", "POST", "/cases/report", **body)).status_code == 422
    assert await office.size() == head and (await office.settle()).settled
