"""Accident details, and editions."""

import asyncio

import pytest

from railcst.events.assessments import Published
from tests.support.data import example
from tests.support.stack import Stack, pumping

ANSWER, CLOSE = "/accident-requests/answer", "/accident-requests/close"
PUBLISH = "/assessments/publish"
QP = {"state": "QP", "year": 2026}


def accident(date, **casualties):
    return {"date": date, "casualties": casualties}


async def status(office):
    return (await office.get("/accident-requests", **QP))[0]["status"]


async def test_an_open_request_stops_publication_and_none_settles_it(office):
    await office.load_example()
    assert "open for QP" in await office.refused(409, "agency", PUBLISH, year=2026)
    receipt = await office.do("QP", ANSWER, **QP, recent="none", base="none")
    assert "had casualties" in receipt["notes"][0]["cause"]
    assert await status(office) == "answered"
    await office.do("agency", PUBLISH, year=2026)
    result = await office.result(2026, "QP", "level_crossing_users", "1")
    assert (result["outcome"], result["provisional"]) == ("possible_deterioration", False)
    await office.refused(409, "agency", CLOSE, **QP, reason="too late")


async def test_an_answer_is_checked_and_a_bad_one_changes_nothing(office):
    await office.load_example()
    for code, who, recent, cause in [
        (422, "QP", accident("2024-01-01", employees_killed=99), "the return for 2024 has"),
        (422, "QP", accident("2019-01-01", employees_killed=1), "outside the years"),
        (422, "QP", accident("2024-01-01", cows=1), "unknown column 'cows'"),
        (422, "QP", accident("2024-01-01"), "no casualties"),
        (403, "QM", "none", "cannot act for QP"),
    ]:
        assert cause in await office.refused(code, who, ANSWER, **QP, recent=recent, base="none")
    unasked = {"state": "QM", "year": 2026, "recent": "none", "base": "none"}
    assert "was not asked" in await office.refused(409, "QM", ANSWER, **unasked)
    assert await status(office) == "open"


async def test_an_answer_can_exclude_an_accident_and_be_corrected(office):
    await office.submit(example("returns"))
    await office.do("commission", "/targets/load", {"t": example("targets")})
    disaster = accident("2024-07-18", passengers_killed=31, passengers_seriously_injured=54)
    for recent, expected in ((disaster, "excluded"), ("none", "not_worse")):
        await office.do("QN", ANSWER, state="QN", year=2026, recent=recent, base="none")
        result = await office.result(2026, "QN", "passengers")
        assert result["trace"]["exclusion"]["status"] == expected
        assert (result["step2"] == "passed") == (expected == "excluded")


async def test_a_closed_request_makes_the_result_final_and_takes_no_answer(office):
    await office.load_example()
    await office.do("agency", CLOSE, **QP, reason="no answer")
    assert not (await office.result(2026, "QP", "level_crossing_users"))["provisional"]
    assert "is closed" in await office.refused(409, "QP", ANSWER, **QP, recent="none", base="none")


async def test_a_correction_shows_what_would_change_through_step_3_and_leaves_editions(office):
    await office.load_example(2024, 2025, 2026)
    before = await office.get("/assessments/2026")
    assert await office.get("/changes") == []
    header = "state,year,employees_killed,employees_seriously_injured\n"
    await office.submit(header + "QO,2022,0,1\nQO,2023,0,1\nQO,2021,9,19\nQO,2020,9,19\n")
    found = await office.get("/assessments/2024/changes", "QO")
    assert [(c["year"], c["after"]["outcome"], c["through_step3"]) for c in found] == [
        (2025, "acceptable", False),
        (2026, "possible_deterioration", True),
    ]
    assert await office.get("/changes", "QM") == []
    assert await office.get("/assessments/2026") == before
    assert "state its reason" in await office.refused(409, "agency", PUBLISH, year=2024)
    for year in (2024, 2025, 2026):
        await office.do("agency", PUBLISH, year=year, provisional=True, reason="correction")
    assert await office.get("/changes") == []
    assert await office.get("/assessments/2026", edition=1) == before
    assert (await office.get("/cases/QO-2026-employees"))["history"][-1]["change"] == "lowered"


@pytest.mark.parametrize("reason", ["", "both gave one"])
async def test_two_people_publishing_at_once_make_one_edition(context, reason):
    async with Stack.open(context) as office:
        async with pumping(context):
            await office.load_example()
        step = {"year": 2025, "reason": reason, "wait": 0}
        await asyncio.gather(*(office.post("agency", PUBLISH, **step) for _ in range(2)))
        async with pumping(context), pumping(context):
            assert (await office.settle()).settled
        assert len(await office.events(Published)) == len(await office.get("/cases")) == 1


async def test_the_same_idempotency_key_stores_a_request_once(office):
    async def send(text, who="QM"):
        return await office.call(
            who, "POST", "/submissions", {"Idempotency-Key": "k"}, content=text
        )

    table = "state,year,accidents\nQM,2020,5\n"
    first, second = await asyncio.gather(send(table), send(table))
    assert first.json() == second.json() and first.json()["changes"]
    assert (await send(table.replace("5", "6"))).status_code == 422
    assert (await send(table, "agency")).json()["id"] != first.json()["id"]
