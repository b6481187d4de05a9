"""Which steps wait, which of them can still be approved, and how often."""

import pytest

from railcst.audit.recovery import rebuild
from railcst.events import envelope, new_event
from railcst.events.answers import Answered
from railcst.events.approvals import SendDataBack, WaitEnded
from railcst.events.base import Approval
from railcst.events.returns import ReturnRevised
from railcst_cli.wiring import DECIDERS
from tests.people.test_approval import EDITION, WHY, gated, problems
from tests.support.data import example
from tests.support.scenario import CASE
from tests.support.stack import actor

__all__ = ["gated"]

ANSWER = "/accident-requests/answer"
AMENDMENT = {"name": "example", "state": "QO", "unit": "2", "applies_from": 2026} | WHY


def figures(year=2024, **values):
    row = ",".join(map(str, values.values()))
    return {"r.csv": f"state,year,{','.join(values)}\nQP,{year},{row}\n"}


def answer(killed):
    recent = {"date": "2024-07-18", "casualties": {"level_crossing_users_killed": killed}}
    return {"state": "QP", "year": 2026, "recent": recent, "base": "none"}


def overtaken_by(receipt):
    notes = (each for each in receipt["notes"] if each["code"] == "approval.overtakes")
    return [each["parameters"]["request"] for each in notes]


async def listed(office):
    return [each["id"] for each in await office.get("/approvals")]


async def overtakes(office, waiting, approver, who, path, files=None, **step):
    tried = await office.tried(who, path, files, **step)
    later = (await office.post(who, path, files, **step)).json()
    await office.settle()
    assert overtaken_by(tried) == overtaken_by(later) == [waiting["id"]]
    receipt = await office.get(f"/requests/{waiting['id']}")
    assert (receipt["status"], receipt["approval"]["request"]) == ("overtaken", later["id"])
    assert waiting["id"] not in await listed(office)
    said = await office.refused(409, approver, "/approvals/approve", request=waiting["id"])
    assert "overtaken" in said
    await office.refused(409, approver, "/approvals/send-back", request=waiting["id"], **WHY)
    return later


async def test_a_later_word_on_a_figure_overtakes_a_correction(gated):
    async def slip():
        return await gated.waiting("QP", "/submissions", figures(level_crossing_users_killed=2))

    by = "/submissions"
    same = await overtakes(
        gated, await slip(), "agency", "QP", by, figures(level_crossing_users_killed=26)
    )
    other = await overtakes(
        gated, await slip(), "agency", "QP 2", by, figures(level_crossing_users_killed=25)
    )
    assert (same["status"], other["status"]) == ("accepted", "waiting")
    entered = await overtakes(
        gated, other, "agency", "agency", by, figures(level_crossing_users_killed=24)
    )
    await overtakes(
        gated, await slip(), "agency", "agency", "/retractions", request=entered["id"], **WHY
    )
    assert await problems(gated) == ""


async def test_unrelated_corrections_wait_side_by_side(gated):
    (held,) = await gated.get("/returns", state="QP", year=2024)
    same = {"track_km": held["figures"]["track_km"]}
    waiting = [
        (await gated.waiting("QP", "/submissions", each))["id"]
        for each in (
            figures(level_crossing_users_killed=2, **same),
            figures(employees_killed=7, **same),
            figures(2023, level_crossing_users_killed=2),
        )
    ]
    await gated.do("agency", "/submissions", figures(source="annex_h", employees_killed=9))
    await gated.refused(422, "QP", "/submissions", figures(employees_killed=-1))
    for unit in ("2", "5"):
        step = AMENDMENT | {"unit": unit, "value": "1e-9"}
        waiting.append((await gated.waiting("commission", "/targets/amend", **step))["id"])
    assert await listed(gated) == waiting


async def test_sets_editions_and_retractions_are_overtaken_also_after_a_rebuild(gated):
    await gated.do("agency", "/targets/propose", year=2021)
    adoption = await gated.waiting(
        "commission", "/targets/adopt", name="2021", leave_gaps_open=True, **WHY
    )
    await rebuild(gated.log, DECIDERS, gated.clock)
    await gated.submit("state,year,level_crossing_users_killed\nQP,2018,40\n")
    await overtakes(gated, adoption, "commission 2", "agency", "/targets/propose", year=2021)

    publish = "/assessments/publish"
    edition = await gated.waiting("agency", publish, **EDITION | {"year": 2025})
    edition = await overtakes(
        gated, edition, "agency 2", "agency 3", publish, **EDITION | {"year": 2025}
    )
    await gated.do("agency", "/approvals/approve", request=edition["id"])
    back = {"request": edition["id"]} | WHY
    retraction = await gated.waiting("agency", "/retractions", **back)
    assert (await gated.get("/approvals"))[0]["about"].endswith(": 2025")
    await overtakes(gated, retraction, "agency 2", "agency 3", "/retractions", **back)
    assert await problems(gated) == ""


async def test_accidents_wait_if_they_can_move_a_published_result(gated):
    first = await gated.waiting("QP", ANSWER, **answer(1))
    second = await overtakes(gated, first, "agency", "QP", ANSWER, **answer(20))
    assert second["effects"]["outcomes"][0]["after"] == "acceptable"
    await gated.do("agency", "/approvals/approve", request=second["id"])
    repeated = await gated.do("QP", ANSWER, **answer(20))
    await gated.do("QP", "/retractions", request=repeated["id"], **WHY)

    heading = example("accidents").partition("\n")[0]

    def accident(date):
        cells = {"state": "QP", "date": date, "level_crossing_users_killed": "21"}
        row = ",".join(cells.get(each, "0") for each in heading.split(","))
        return {"a.csv": f"{heading}\n{row}\n"}

    await gated.do("QP", "/submissions", accident("2025-03-01"))
    worse = await gated.waiting("QP", "/submissions", accident("2024-03-01"))
    await gated.do("QP", "/approvals/send-back", request=worse["id"], **WHY)
    await gated.waiting("QP", "/retractions", request=second["id"], **WHY)
    assert await problems(gated) == ""


async def test_a_step_that_never_waited_cannot_be_approved(gated):
    closed = await gated.do("commission", "/cases/close", case=CASE, waive_outstanding=True, **WHY)
    await gated.do("commission", "/retractions", request=closed["id"], **WHY)
    for who in ("agency", "commission 2"):
        for query in ({"dry_run": True}, {"expect_effects": closed["effects"]["digest"]}, {}):
            await gated.refused(409, who, "/approvals/approve", query=query, request=closed["id"])
    assert (await gated.get(f"/cases/{CASE}"))["case"]["status"] == "open"


@pytest.mark.parametrize("first", ["approved", "sent_back"])
async def test_of_steps_that_race_to_end_a_wait_only_the_first_does(gated, first):
    receipt = await gated.waiting("QP", "/submissions", figures(level_crossing_users_killed=2))
    (waiting,) = await gated.log.by_ids([receipt["id"]])

    def ending(status, who):
        if status == "sent_back":
            step = SendDataBack(request=waiting.id, **WHY)
            return new_event(step, "portal", gated.clock(), actor=actor(who))
        approval = Approval(waiting.id, actor(who))
        return new_event(
            waiting.data, "portal", gated.clock(), actor=waiting.actor, approval=approval
        )

    head = await gated.log.head()
    # One append, so that intake takes them as one batch.
    racing = [
        ending(first, "agency"),
        ending("approved", "agency 2"),
        ending("sent_back", "agency 3"),
    ]
    await gated.log.append(racing)
    await gated.settle()
    answers = [each.data.code for each in await gated.events(Answered, head)]
    assert answers[1:] == ["approval.already_ended"] * 2
    assert [each.data.status for each in await gated.events(WaitEnded, head)] == [first]
    assert len(await gated.events(ReturnRevised, head)) == (first == "approved")
    assert await problems(gated) == ""


async def test_a_step_can_be_withdrawn_in_the_batch_in_which_it_begins_to_wait(gated):
    receipt = await gated.waiting("QP", "/submissions", figures(level_crossing_users_killed=2))
    (sent,) = await gated.log.by_ids([receipt["id"]])
    again = new_event(sent.data, "portal", gated.clock(), actor=sent.actor)
    back = SendDataBack(request=again.id, **WHY)
    await gated.log.append([again, new_event(back, "portal", gated.clock(), actor=sent.actor)])
    await gated.settle()
    assert [e.data.status for e in await gated.events(WaitEnded)] == ["overtaken", "withdrawn"]
    assert await problems(gated) == ""


async def test_a_wait_that_an_earlier_release_began_yields_to_a_later_word(gated, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(envelope, "PROCEDURE_VERSION", 2)
        slip = await gated.waiting("QP", "/submissions", figures(level_crossing_users_killed=2))
        other = await gated.waiting("QP", "/submissions", figures(2023, employees_killed=7))
    await gated.do("QP", "/submissions", figures(level_crossing_users_killed=26))
    said = await gated.refused(409, "agency", "/approvals/approve", request=slip["id"])
    assert "came later" in said
    await gated.do("agency", "/approvals/approve", request=other["id"])
