"""An adoption is of the values that its author saw, and only the Commission changes them."""

import gzip
from fractions import Fraction
from hashlib import sha256

import pytest

from railcst.audit.records import StoredEvent, from_database, from_file
from railcst.audit.replay import replay
from railcst.deciding import Ledger, MemoryHistory, Rehearsal
from railcst.events import decode
from railcst.events.retractions import RetractTargets
from railcst.events.targets import SetRules, TargetsRecord
from railcst.method import Target, TargetSet
from railcst.set_contents import values_digest
from railcst_cli.wiring import DECIDERS
from railcst_portal.taking import requests
from tests.support.data import ROOT, example
from tests.support.stack import actor

WHY = {"reason": "Because"}
ADOPT = {"name": "2026", "leave_gaps_open": True} | WHY
FIX = "state,year,employees_killed\nQP,2020,20\nQP,2021,20\n"
APPROVE = "/approvals/approve"


@pytest.fixture
async def office(office):
    await office.submit(example("returns"))
    yield office
    assert (await replay(from_database(office.log.pool), DECIDERS))[0].problems == []


async def propose(office, year=2026):
    return await office.do("agency", "/targets/propose", year=year)


async def retract(office, receipt, who="agency"):
    return await office.do(who, "/retractions", request=receipt["id"], **WHY)


def notes(receipt):
    return " ".join(each["cause"] for each in receipt["notes"])


def test_the_digest_that_logs_hold_stays_the_same():
    held = TargetSet("x", 2019, 2024, 2027, (Target("QM", "2", Fraction(1, 3)),))
    assert values_digest(held) == sha256(b"2019 2024 2027\nQM 2 1/3").hexdigest()[:16]


async def test_an_adoption_shows_and_covers_its_values_when_no_draft_changes(office):
    await propose(office)
    seen = await office.get("/targets/2026")
    effects = (await office.tried("commission", "/targets/adopt", **ADOPT))["effects"]
    assert effects["outcomes"] == []
    assert len(effects["values"]) == seen["values"] + 1
    await office.submit(FIX)
    await propose(office)
    bound = {"expect_effects": effects["digest"]}
    await office.refused(409, "commission", "/targets/adopt", query=bound, **ADOPT)
    assert "no longer has the values" in await office.refused(
        409, "commission", "/targets/adopt", expected_digest=seen["digest"], **ADOPT
    )
    now, key = await office.get("/targets/2026"), {"Idempotency-Key": "once"}
    first, again = [
        await office.call("commission", "POST", "/targets/adopt?wait=60", key, json=ADOPT)
        for _ in range(2)
    ]
    assert first.json()["request"]["expected_digest"] == now["digest"] != seen["digest"]
    assert (again.status_code, again.json()["id"]) == (200, first.json()["id"])


@pytest.mark.parametrize("names_its_values", [True, False])
async def test_an_approval_adopts_no_other_values(office, monkeypatch, names_its_values):
    async def as_released(context, step, moment):
        return step

    if not names_its_values:
        monkeypatch.setattr(requests, "_with_content", as_released)
    await propose(office)
    await office.do("agency", "/rules", approve_adoption=True, **WHY)
    waiting = await office.waiting("commission", "/targets/adopt", **ADOPT)
    assert bool(waiting["request"]["expected_digest"]) == names_its_values
    await office.submit(FIX)
    await propose(office)
    for query in ({}, {"dry_run": True}):
        await office.refused(409, "commission 2", APPROVE, query=query, request=waiting["id"])
    assert (await office.get("/targets/2026"))["status"] == "proposed"
    assert (await office.get(f"/requests/{waiting['id']}"))["effects"] == waiting["effects"]


async def test_an_amendment_is_refused_if_its_set_was_entered_anew(office):
    table = "set,base_from,base_to,applies_from,state,unit,value\ns,2004,2009,2012,QM,2,1e-9\n"
    await office.do("commission", "/targets/load", {"t.csv": table})
    seen = (await office.get("/targets/s"))["digest"]
    again = await office.do("commission", "/targets/load", {"t.csv": table.replace("1e", "2e")})
    amend = {"name": "s", "state": "QM", "unit": "2", "value": "3e-9", "applies_from": 2020} | WHY
    assert "no longer has the values" in await office.refused(
        409, "commission", "/targets/amend", expected_digest=seen, **amend
    )
    await office.do("commission", "/targets/amend", **amend)
    await retract(office, again, "commission")
    assert (await office.get("/targets/s"))["digest"] == seen


async def test_no_retraction_by_the_agency_moves_adopted_values(office):
    zeros = "".join(f"QO,{year},0,0\n" for year in range(2019, 2025))
    await office.submit(f"state,year,employees_killed,employees_seriously_injured\n{zeros}")
    first = await propose(office)
    rules = await office.do("agency", "/rules", report_days=30, **WHY)
    await office.submit(FIX)
    second = await propose(office)
    about = {"name": "2026", "state": "QO", "unit": "2"}
    discretion = await office.do(
        "agency", "/targets/discretion", **about, value="1e-3", consultation="Letter"
    )
    limits = {"values": {"2027": "1e-3"}} | about | WHY
    earlier = await office.do("agency", "/targets/timetable", **limits)
    adoption = await office.do("commission", "/targets/adopt", **ADOPT)
    adopted = (await office.get("/targets/2026"))["digest"]
    later = await office.do("agency", "/targets/timetable", **limits | {"values": {}})
    for free in (later, earlier, rules):
        await retract(office, free)
    for bound in (second, discretion):
        cause = await office.refused(409, "agency", "/retractions", request=bound["id"], **WHY)
        assert "Article 4(2)" in cause
        assert adoption["id"] in cause
    await retract(office, first)
    assert (await office.get("/targets/2026"))["digest"] == adopted
    await retract(office, adoption, "commission")
    await retract(office, discretion)


async def test_a_proposal_says_which_of_its_figures_have_changed(office):
    await propose(office)
    await office.do("agency", "/rules", approve_adoption=True, **WHY)
    await office.submit("state,year,accidents\nQP,2020,77\n")
    await office.submit("state,year,employees_killed\nQP,2015,9\n")
    assert (await office.get("/targets/2026"))["warning"] == ""
    fix = await office.submit(FIX)
    (listed,) = await office.get("/targets")
    assert listed["changed_figures"] == [{"state": "QP", "years": [2020, 2021]}]
    assert "QP 2020, 2021" in listed["warning"]
    assert "QP 2020, 2021" in str(
        await office.get("/target-explanation", name="2026", state="QP", unit="2")
    )
    headers = (await office.session("commission"))["headers"]
    for path in ("/targets", "/targets/2026"):
        assert "QP 2020, 2021" in (await office.http.get(path, headers=headers)).text
    tried = await office.tried("commission", "/targets/adopt", **ADOPT)
    waiting = await office.waiting("commission", "/targets/adopt", **ADOPT)
    taken = await office.do("commission 2", APPROVE, request=waiting["id"])
    assert all(listed["warning"] in notes(each) for each in (tried, waiting, taken))
    undo = await office.waiting("commission", "/retractions", request=waiting["id"], **WHY)
    await office.do("commission 2", APPROVE, request=undo["id"])
    await retract(office, fix)
    assert (await office.get("/targets/2026"))["warning"] == ""


async def test_a_retracted_return_outdates_a_proposal_until_it_is_proposed_again(office):
    extra = await office.submit("state,year,employees_killed\nQZ,2020,1\n")
    await propose(office)
    await retract(office, extra)
    assert "QZ 2020" in (await office.get("/targets/2026"))["warning"]
    await propose(office)
    assert (await office.get("/targets/2026"))["warning"] == ""


async def test_an_old_log_in_which_adopted_values_moved_is_noted_and_moves_no_more(tmp_path):
    packed = (ROOT / "tests/frozen/log-2-faults.jsonl.gz").read_bytes()
    (path := tmp_path / "log").write_bytes(gzip.decompress(packed))
    found = (await replay(from_file(path), DECIDERS))[0]
    assert found.problems == []
    for position, cause in ((78, "Article 4(2)"), (171, "no longer has the values")):
        assert any(f"event {position})" in each and cause in each for each in found.notes)

    stored = [each async for each in from_file(path) if isinstance(each, StoredEvent)]
    events = [decode(each.body, each.position) for each in stored]
    ledger, history = Ledger(events), MemoryHistory(events)
    today = Rehearsal(DECIDERS, ledger, events[-1].time, len(events), history=history)
    slip = today.take(SetRules(report_days=7, **WHY), actor("agency"))
    assert today.take(RetractTargets(request=slip.request, **WHY), actor("agency")).refusal is None
    assert today.ledger.all(TargetsRecord) == ledger.all(TargetsRecord)
