"""A second pair of eyes."""

from datetime import timedelta

import pytest

from railcst.access import people, tokens
from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst.deciding import approvals
from railcst.events.assessments import Published
from railcst.events.returns import ReturnRevised
from railcst_cli.wiring import DECIDERS
from tests.support.data import example
from tests.support.stack import actor

CORRECTION = {"r.csv": "state,year,level_crossing_users_killed\nQP,2024,0\n"}
EDITION = {"year": 2026, "provisional": True, "reason": "Anew"}
WHY = {"reason": "Because"}


@pytest.fixture
async def gated(office):
    await office.load_example(2026)
    every = dict.fromkeys(("approve_publication", "approve_adoption", "approve_corrections"), True)
    await office.do("agency", "/rules", **every, **WHY)
    return office


async def problems(office):
    return "\n".join(map(str, (await replay(from_database(office.log.pool), DECIDERS))[0].problems))


async def outcome(office):
    return (await office.result(2026, "QP", "level_crossing_users"))["outcome"]


async def test_a_correction_waits_with_its_effects_and_counts_once_approved(gated):
    tried, waiting = (
        await gated.tried("QP", "/submissions", CORRECTION),
        await gated.waiting("QP", "/submissions", CORRECTION),
    )
    assert (tried["status"], tried["effects"]) == ("waiting", waiting["effects"])
    assert waiting["effects"]["outcomes"][0]["after"] == "acceptable" != await outcome(gated)
    assert [each["id"] for each in await gated.get("/approvals")] == [waiting["id"]]
    assert await gated.get("/approvals", "QO") == []
    await gated.refused(403, "commission", "/approvals/approve", request=waiting["id"])

    taken = await gated.do("agency", "/approvals/approve", request=waiting["id"])
    assert (taken["actor"]["state"], taken["approval"]["by"]) == ("QP", "agency (agency)")
    assert (await outcome(gated), await gated.get("/approvals")) == ("acceptable", [])
    assert (await gated.get(f"/requests/{waiting['id']}", "QP"))["status"] == "approved"
    await gated.refused(409, "agency 2", "/approvals/approve", request=waiting["id"])
    await gated.refused(409, "agency 2", "/approvals/send-back", request=waiting["id"], **WHY)

    retraction = await gated.waiting("QP", "/retractions", request=waiting["id"], **WHY)
    assert await outcome(gated) == "acceptable"
    await gated.do("agency", "/approvals/approve", request=retraction["id"])
    assert (await outcome(gated), await problems(gated)) == ("possible_deterioration", "")


async def test_only_what_the_rule_names_waits(gated):
    await gated.submit("state,year,accidents\nQP,2025,5\nQP,2015,5\n", "QP")
    await gated.submit(CORRECTION["r.csv"], "agency")
    await gated.submit(CORRECTION["r.csv"], "QP")  # It changes nothing.
    await gated.refused(422, "QP", "/submissions", {"r.csv": "state,year,accidents\nQP,2024,-1"})
    await gated.do("agency", "/targets/propose", year=2021)


@pytest.mark.parametrize(
    ("role", "path", "files", "step"),
    [
        ("agency", "/assessments/publish", None, EDITION | {"year": 2025}),
        ("commission", "/targets/adopt", None, {"name": "2021", "leave_gaps_open": True} | WHY),
        (
            "commission",
            "/targets/load",
            {"t.csv": example("targets").replace("example,", "new,")},
            {},
        ),
    ],
)
async def test_nobody_approves_their_own_step_not_even_with_a_second_token(
    gated, role, path, files, step
):
    await gated.do("agency", "/targets/propose", year=2021)
    before = await gated.get("/targets"), await gated.get("/assessments")
    waiting = await gated.waiting(role, path, files, **step)
    _, gated._tokens[role] = await tokens.issue(
        gated.log.pool, actor(role), gated.clock() + timedelta(1)
    )
    assert "their own" in await gated.refused(
        403, role, "/approvals/approve", request=waiting["id"]
    )
    assert (await gated.get("/targets"), await gated.get("/assessments")) == before
    await gated.do(f"{role} 2", "/approvals/approve", request=waiting["id"])
    assert (await gated.get("/targets"), await gated.get("/assessments")) != before
    retraction = await gated.waiting(role, "/retractions", request=waiting["id"], **WHY)
    await gated.do(f"{role} 2", "/approvals/approve", request=retraction["id"])
    assert (await gated.get("/targets"), await gated.get("/assessments")) == before
    assert await problems(gated) == ""


async def test_effects_that_have_changed_must_be_seen_before_the_approval(gated):
    await gated.submit("state,year,track_km\nQM,2024,5000\n")
    waiting = await gated.waiting("agency", "/assessments/publish", **EDITION)
    await gated.submit(CORRECTION["r.csv"])
    assert "new dry run" in await gated.refused(
        409, "agency 2", "/approvals/approve", request=waiting["id"]
    )
    effects = (await gated.tried("agency 2", "/approvals/approve", request=waiting["id"]))[
        "effects"
    ]
    assert (waiting["effects"]["cases"], effects["cases"][0]["change"]) == ([], "withdrawn")
    assert len(await gated.events(Published)) == 1
    await gated.do(
        "agency 2",
        "/approvals/approve",
        query={"expect_effects": effects["digest"]},
        request=waiting["id"],
    )
    assert len(await gated.events(Published)) == 2


@pytest.mark.parametrize(("who", "status"), [("agency", "sent_back"), ("QP 2", "withdrawn")])
async def test_a_step_that_is_sent_back_or_withdrawn_has_changed_nothing(gated, who, status):
    revisions, waiting = (
        len(await gated.events(ReturnRevised)),
        await gated.waiting("QP", "/submissions", CORRECTION),
    )
    await gated.refused(403, "QO", "/approvals/send-back", request=waiting["id"], **WHY)
    await gated.do(who, "/approvals/send-back", request=waiting["id"], **WHY)
    receipt = await gated.get(f"/requests/{waiting['id']}", "QP")
    assert (receipt["status"], receipt["approval"]["reason"]) == (status, "Because")
    await gated.refused(409, "agency", "/approvals/approve", request=waiting["id"])
    assert (len(await gated.events(ReturnRevised)), await problems(gated)) == (revisions, "")


async def test_replay_finds_a_self_approval_and_a_step_that_skipped_its_wait(gated, monkeypatch):
    waiting = await gated.waiting("agency", "/assessments/publish", **EDITION | {"year": 2025})
    with monkeypatch.context() as patch:
        patch.setattr(approvals, "check_approver", lambda *_: None)
        await gated.do("agency", "/approvals/approve", request=waiting["id"])
        patch.setattr("railcst_intake.matters.corrects_what_was_published", lambda *_: False)
        await gated.do("QP", "/submissions", CORRECTION)
    found = await problems(gated)
    assert (
        "refused: nobody approves their own step" in found
        and "refused: it waits for approval" in found
    )


async def test_nobody_approves_their_own_step_by_being_listed_again_under_another_name(gated):
    address = await gated.add_person("agency 3")
    person = await people.find(gated.log.pool, address)
    _, gated._tokens["agency 3"] = await tokens.issue(
        gated.log.pool, person.actor, gated.clock() + timedelta(1), person=person.id
    )
    waiting = await gated.waiting("agency 3", "/assessments/publish", **EDITION | {"year": 2025})
    assert (await gated.get("/approvals"))[0]["about"] == "2025"
    assert "sending it back" in await gated.refused(
        409, "agency 3", "/retractions", request=waiting["id"], **WHY
    )
    await gated.call("administrator", "DELETE", f"/people/{address}")
    assert "has been removed" in await gated.refused(
        409, "agency 4", "/approvals/approve", request=waiting["id"]
    )
    await gated.do("agency 4", "/approvals/send-back", request=waiting["id"], **WHY)


async def test_turning_an_approval_off_is_an_effect(gated):
    receipt = await gated.do("agency", "/rules", approve_publication=False, **WHY)
    assert receipt["effects"]["values"] == [
        {"name": "approve_publication", "before": "true", "after": "false"}
    ]


async def test_an_approver_sees_and_approves_the_effects_on_other_states(gated):
    # The first return of a year makes a draft for every state.
    table = "state,year,level_crossing_users_killed\nQP,2024,0\nQP,2025,1\n"
    waiting = await gated.waiting("QP", "/submissions", {"r.csv": table})
    tried = await gated.tried("agency", "/approvals/approve", request=waiting["id"])
    taken = await gated.do("agency", "/approvals/approve", request=waiting["id"])
    assert tried["effects"] == taken["effects"]
    assert {each["state"] for each in taken["effects"]["outcomes"]} > {"QP"}
