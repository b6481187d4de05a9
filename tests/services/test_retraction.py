"""Taking a step back."""

from datetime import timedelta

import pytest

from railcst.audit.bundle import Bundle
from railcst.audit.bundle_check import check_bundle
from railcst.audit.checkpoints import PublicKey
from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst_cli.wiring import DECIDERS
from tests.support.data import example

PUBLISH, CASE = "/assessments/publish", "QO-2026-employees"
CLEAN = "state,year,employees_killed,employees_seriously_injured\nQO,2024,0,1\n"


@pytest.fixture
async def office(office):
    yield office
    assert (await replay(from_database(office.log.pool), DECIDERS))[0].problems == []


async def retract(office, receipt, who="agency"):
    return await office.do(who, "/retractions", request=receipt["id"], reason="A slip")


async def refusal(office, receipt, who="agency", status=409):
    return await office.refused(status, who, "/retractions", request=receipt["id"], reason="x")


async def case(office):
    return (await office.get(f"/cases/{CASE}"))["case"]


async def proved(office, path):
    bundle = await office.get(path)
    return check_bundle(Bundle(**bundle), [PublicKey.parse(bundle["public_key"])], DECIDERS)[1]


async def republish(office, table):
    await office.submit(table)
    return await office.do("agency", PUBLISH, year=2026, provisional=True, reason="Corrected")


async def test_a_figure_goes_back_to_the_last_one_that_stands_even_if_that_changed_nothing(office):
    async def accidents():
        return [each["figures"]["accidents"] for each in await office.get("/returns")]

    sent = [await office.submit(f"state,year,accidents\nQM,2020,{n}\n", "QM") for n in (5, 6, 6, 7)]
    for receipt, left in zip(
        [sent[i] for i in (1, 3, 2, 0)], (["7"], ["6"], ["5"], []), strict=True
    ):
        await retract(office, receipt, "QM")
        assert await accidents() == left
    assert (await office.submit("state,year,accidents\nQM,2020,8\n"))["changes"]
    assert await accidents() == ["8"]


async def test_a_state_or_year_with_no_figure_left_is_gone(office):
    await office.load_example()
    before = await office.get("/assessments"), await office.get("/assessments/2026")
    receipt = await office.submit("state,year,accidents\nQZ,2025,5\n")
    effects = (await retract(office, receipt))["effects"]
    assert {each["after"] for each in effects["outcomes"]} == {None}
    assert (await office.get("/assessments"), await office.get("/assessments/2026")) == before
    await office.do("agency", "/targets/propose", year=2021)
    assert "QZ" not in str(await office.get("/targets/2021"))
    session = await office.session("agency")
    assert (
        "QZ" not in (await office.http.get("/returns?year=2024", headers=session["headers"])).text
    )


async def test_it_is_for_the_role_that_took_the_step_and_only_once(office):
    await office.load_example()
    own = await office.submit(CLEAN, "QO")
    rules = await office.do("agency", "/rules", plan_days=5, reason="x")
    await refusal(office, own, "QP", 403)
    assert "only the authority" in await refusal(office, own, "commission", 403)
    assert "only the agency" in await refusal(office, rules, "commission", 403)
    retraction = await retract(office, own)
    assert "already retracted" in await refusal(office, own, "QO")
    assert "take the step itself again" in await refusal(office, retraction)
    assert (await office.get(f"/requests/{own['id']}", "QO"))["retracted"]["reason"] == "A slip"
    assert [each["status"] for each in await office.get("/requests", "QO")] == [
        "refused",
        "retracted",
    ]
    await refusal(office, {"id": "no such"}, status=404)


async def test_a_set_adopted_from_the_wrong_year_can_be_adopted_from_the_right_one(office):
    await office.load_example(2026)
    before = await office.result(2026, "QO", "employees")
    await office.do("agency", "/targets/propose", year=2026, name="new")
    adopt = {"name": "new", "leave_gaps_open": True, "reason": "Voted"}
    adoption = await office.do("commission", "/targets/adopt", **adopt, applies_from=2025)
    one = {"name": "new", "state": "QO", "unit": "2", "value": "1e-8", "applies_from": 2026}
    amendment = await office.do("commission", "/targets/amend", **one, reason="x")
    assert amendment["id"] in await refusal(office, adoption, "commission")
    for receipt in (amendment, adoption):
        await retract(office, receipt, "commission")
    await office.do("commission", "/targets/adopt", **adopt, applies_from=2027)
    assert await office.result(2026, "QO", "employees") == before


async def test_returns_from_which_an_adopted_set_was_calculated_are_not_taken_back(office):
    returns = await office.submit(example("returns"))
    await office.do("agency", "/targets/propose", year=2021)
    tried = await office.tried("agency", "/retractions", request=returns["id"], reason="x")
    assert "propose it again" in tried["notes"][0]["cause"]
    adoption = await office.do("commission", "/targets/adopt", name="2021", reason="Voted")
    assert adoption["id"] in await refusal(office, returns)


async def test_an_edition_stays_when_its_figures_are_retracted(office):
    await office.load_example()
    correction = await office.submit(CLEAN, "QO")
    await office.do("agency", PUBLISH, year=2026, provisional=True)
    edition = await office.get("/assessments/2026")
    assert (await retract(office, correction, "QO"))["effects"]["published_years"] == [2026]
    assert await office.get("/assessments/2026") == edition
    assert [each["state"] for each in await office.get("/changes")] == ["QO"]


async def test_a_retracted_edition_stays_readable_its_cases_fall_back_and_its_number_is_spent(
    office,
):
    await office.load_example()
    first = await office.do("agency", PUBLISH, year=2026, provisional=True)
    await office.do("QO", "/cases/report", case=CASE, summary="Night work")
    before, second = await case(office), await republish(office, CLEAN)
    assert second["id"] in await refusal(office, first)
    await retract(office, second)
    assert await case(office) == before
    assert (await office.get("/assessments/2026", "consumer"))["edition"] == 1
    assert (await office.get("/assessments/2026", "consumer", edition=2))["retracted"]
    report = await office.call("consumer", "GET", "/assessments/2026/report.html?edition=2")
    assert "RETRACTED" in report.text
    assert "RETRACTED edition 2" in str(await proved(office, "/assessments/2026/bundle?edition=2"))

    await retract(office, first)
    assert {each["status"] for each in await office.get("/cases")} == {"withdrawn"}
    assert await office.get("/assessments", "consumer") == []
    notices = (
        each["event"] for each in (await office.get("/notifications", "consumer"))["notifications"]
    )
    told = [
        (n["data"]["edition"], n["data"]["stands"]) for n in notices if "retraction" in n["type"]
    ]
    assert told == [(2, 1), (1, None)]
    assert (
        "edition 3" in (await office.do("agency", PUBLISH, year=2026, provisional=True))["detail"]
    )


async def test_a_case_s_steps_and_its_closure_are_taken_back_and_its_bundle_proves_it(office):
    await office.load_example(2026)
    opened = await case(office)
    report = await office.do("QO", "/cases/report", case=CASE, summary="Night work")
    plan = await office.do("QO", "/cases/no-plan", case=CASE, reason="Over")
    closure = await office.do("commission", "/cases/close", case=CASE, reason="Agreed")
    assert plan["id"] in await refusal(office, report, "QO")
    for receipt, who in ((closure, "commission"), (plan, "QO"), (report, "QO")):
        await retract(office, receipt, who)
    assert await case(office) == opened
    assert f"case {CASE}: open" in str(await proved(office, f"/cases/{CASE}/bundle"))
    assert "RETRACTED" in str(await proved(office, f"/requests/{plan['id']}/bundle"))


async def test_a_deadline_is_extended_by_the_commission_and_not_by_reopening(office):
    await office.load_example(2026)
    due = (office.clock() + timedelta(120)).date().isoformat()
    step = {"case": CASE, "item": "report", "reason": "Asked for"}
    await office.refused(403, "agency", "/cases/extend", **step, due=due)
    assert "a later date" in await office.refused(
        422, "commission", "/cases/extend", **step, due="2020-01-01"
    )
    await office.do("commission", "/cases/extend", **step, due=due)
    awaited = (await case(office))["awaited"]
    assert awaited["report"] == due
    assert (await republish(office, CLEAN))["effects"]["cases"][0]["after"] == "withdrawn"
    office.clock.advance(days=30)
    await republish(office, example("returns"))
    assert (await case(office))["awaited"] == awaited
    assert "set before still hold" in (await office.get(f"/cases/{CASE}"))["history"][-1]["reason"]


async def test_an_extension_outlives_the_retraction_of_the_edition_that_set_the_first_date(office):
    await office.load_example()
    edition = await office.do("agency", PUBLISH, year=2026, provisional=True)
    first, due = (
        (await case(office))["awaited"],
        (office.clock() + timedelta(300)).date().isoformat(),
    )
    await office.do("commission", "/cases/extend", case=CASE, item="plan", due=due, reason="x")
    await retract(office, edition)
    office.clock.advance(days=30)
    await office.do("agency", PUBLISH, year=2026, provisional=True)
    again = (await case(office))["awaited"]
    assert again["plan"] == due and again["report"] > first["report"]


async def test_retracting_one_of_two_equal_submissions_says_that_the_figures_stand(office):
    table = "state,year,accidents\nQM,2020,5\n"
    first, second = [await office.submit(table, "QM") for _ in range(2)]
    said = []
    for each in (first, second):
        step = {"request": each["id"], "reason": "Wrong file"}
        tried = await office.tried("QM", "/retractions", **step)
        assert tried["notes"] == (await office.do("QM", "/retractions", **step))["notes"]
        said.append(([note["code"] for note in tried["notes"]], len(await office.get("/returns"))))
    assert said == [(["retraction.figures_stand"], 1), ([], 0)]
