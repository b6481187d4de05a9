"""Likely mistakes are stopped or questioned; past years and drafts stay quiet."""

import asyncio
import json
from fractions import Fraction

from aiokafka import AIOKafkaConsumer

from railcst.formats.output import TARGETS_COLUMNS, to_csv
from railcst.messaging.kafka import client_options
from tests.support.data import example
from tests.support.reading import read

PUBLISH = "/assessments/publish"
NEWER = example("targets").replace("example,", "newer,").replace("2.46068705114e-08", "9e-8")


def said(receipt):
    return " ".join(note["cause"] for note in receipt["notes"])


async def feed(office, who):
    return [each["event"] for each in (await office.get("/notifications", who))["notifications"]]


async def test_a_year_that_nobody_has_reported_is_published_only_on_insistence(office):
    await office.load_example()
    assert "no state has reported 2060" in await office.refused(409, "agency", PUBLISH, year=2062)
    assert 2062 not in [each["year"] for each in await office.get("/assessments")]
    await office.do("agency", PUBLISH, year=2062, without_returns=True)


async def test_a_return_for_a_year_that_has_not_ended_is_questioned(office):
    year = office.clock().year
    for when, warned in ((year - 1, False), (year, True)):
        receipt = await office.submit(f"state,year,accidents\nQM,{when},5\n")
        assert ("has not ended" in said(receipt)) == warned


async def test_correcting_or_amending_a_replaced_set_leaves_it_out_of_force_and_says_so(office):
    await office.load_example()
    await office.do("commission", "/targets/load", {"t": NEWER})
    typo = example("targets").replace("1.82248479267e-08", "1.82248479268e-08")
    step = {"name": "example", "state": "QO", "unit": "2", "value": "1e-9", "applies_from": 2025}
    for receipt in (
        await office.do("commission", "/targets/load", {"t": typo}),
        await office.do("commission", "/targets/amend", **step, reason="x"),
    ):
        assert receipt["effects"]["outcomes"] == []
        assert "can never apply: the set 'newer' is in force" in said(receipt)


async def test_a_record_of_the_past_shows_its_actions_with_no_case_notice_or_missed_mark(office):
    await office.load_example()
    for reason in ("", "A later edition is one too"):
        await office.do("agency", PUBLISH, year=2025, historical=not reason or None, reason=reason)
        await office.submit("state,year,accidents\nQO,2023,83\n")
    assert (await office.result(2025, "QO", "employees", "2"))["action"] == "report"
    assert await office.get("/cases") == await feed(office, "consumer") == []
    (year,) = await office.get("/assessments", "consumer")
    assert (year["late"], year["historical"]) == (False, True)
    await office.do("agency", PUBLISH, year=2025, historical=False, provisional=True, reason="Live")
    assert [case["status"] for case in await office.get("/cases")] == ["open"]


async def test_a_former_member_is_not_chased_for_returns(office):
    await office.do("commission", "/targets/load", query={"second_set": "true"})
    session = await office.session("agency")
    for year, chased in ((2018, True), (2019, False)):
        page = await office.http.get(f"/returns?year={year}", headers=session["headers"])
        assert ("United Kingdom" in page.text, "Austria" in page.text) == (chased, True)


async def test_who_failed_step_2_in_a_draft_is_told_only_to_that_state_and_the_staff(stack):
    await stack.load_example()
    assert await feed(stack, "consumer") == await feed(stack, "QM") == []
    assert {each["data"]["state"] for each in await feed(stack, "QP")} == {"QP"}
    assert len(await feed(stack, "auditor")) == len(await feed(stack, "QP"))

    await stack.do("agency", "/rules", private_request_notices=False, reason="As before")
    await stack.do("agency", "/accident-requests/close", state="QP", year=2026, reason="Silence")
    settings = stack.context.settings
    topic, options = settings.topic("notifications"), client_options(settings)
    async with AIOKafkaConsumer(topic, auto_offset_reset="earliest", **options) as consumer:
        first = json.loads((await asyncio.wait_for(consumer.getone(), 60)).value)
    assert [first] == await feed(stack, "consumer") and first["data"]["status"] == "closed"


async def test_a_set_that_was_corrected_to_start_after_its_amendment_reads_back(office):
    await office.do("commission", "/targets/load", {"t": example("targets")})
    step = {"name": "example", "state": "QO", "unit": "2", "value": "1e-9", "applies_from": 2023}
    await office.do("commission", "/targets/amend", **step, reason="x")
    await office.do(
        "commission", "/targets/load", {"t": example("targets").replace("2022", "2025")}
    )
    table = to_csv(TARGETS_COLUMNS, (await office.get("/targets/example"))["rows"])
    (found,) = read(table).target_sets
    assert (found.applies_from, found.value("QO", "2", 2025)) == (2025, Fraction("1e-9"))
