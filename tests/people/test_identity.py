"""A person is an id: namesakes are two people, and one person is one by any token or key."""

from dataclasses import replace

import pytest

from railcst.access import people, tokens
from railcst.audit.records import from_database, from_file
from railcst.audit.recovery import restore
from railcst.audit.replay import replay
from railcst.events import Actor, Role
from railcst.events.targets import SetRules
from railcst_cli import wiring
from railcst_portal.taking.requests import append_request
from tests.support.stack import Stack, pumping

NAME, WHY = "Safety unit", {"reason": "A reason"}
EDITION = {"year": 2026, "provisional": True}


def figure(value):
    return {"r.csv": f"state,year,employees_killed\nQP,2024,{value}\n"}


async def problems(stack):
    found, _ = await replay(from_database(stack.log.pool), wiring.DECIDERS)
    return [each.cause for each in found.problems]


async def test_namesakes_approve_each_other_and_nobody_approves_their_own_step(office):
    await office.load_example(2026)
    await office.do("agency", "/rules", approve_corrections=True, approve_publication=True, **WHY)
    for handle, who in (("qp", "QP"), ("first", "agency"), ("second", "agency")):
        await office.list_person(handle, who, NAME)

    correction = await office.waiting("qp", "/submissions", figure(3))
    assert (await office.get("/approvals", "first"))[0]["is_yours_to_approve"]
    await office.tried("first", "/approvals/send-back", request=correction["id"], **WHY)
    await office.do("first", "/approvals/approve", request=correction["id"])

    edition = await office.waiting("first", "/assessments/publish", **EDITION, **WHY)
    own = (await office.call("first", "POST", "/tokens", json={})).json()
    office._tokens["another token"] = own["token"]
    _, office._tokens["not listed"] = await tokens.issue(
        office.log.pool, Actor(NAME.upper(), Role.AGENCY), office.clock().replace(year=2100)
    )
    for who in ("first", "another token", "not listed"):
        said = await office.refused(403, who, "/approvals/approve", request=edition["id"])
        assert "their own step" in said
    await office.do("second", "/approvals/send-back", request=edition["id"], **WHY)
    assert (await office.get(f"/requests/{edition['id']}"))["status"] == "sent_back"
    assert await problems(office) == []


async def test_namesakes_do_not_share_an_idempotency_key(office):
    async def send(who):
        retry = {"headers": {"Idempotency-Key": "1"}, "json": {"plan_days": 9, **WHY}}
        return (await office.call(who, "POST", "/rules", **retry)).json()["id"]

    for handle in ("first", "second"):
        await office.list_person(handle, "agency", NAME)
    first, second, *again = [await send(who) for who in ("first", "second") * 2]
    assert first != second and again == [first, second]


@pytest.mark.parametrize("claimed", ["second", None])
async def test_replay_checks_the_id_against_the_token(office, claimed):
    ids = {each: await office.list_person(each, "agency", NAME) for each in ("first", "second")}
    held = await tokens.holder(office.log.pool, await office.token("first"), office.clock())
    forged = replace(held.actor, person=ids.get(claimed))
    await append_request(office.context, forged, SetRules(plan_days=30, **WHY))
    await office.settle()
    assert await problems(office) == [f"it came by the token {held.token}, which is another's"]


async def test_a_removal_and_each_id_hold_after_a_restore(office, new_context, tmp_path):
    await office.load_example()
    await office.do("agency", "/rules", approve_publication=True, **WHY)
    author = await office.list_person("author", "agency", "Officer")
    twins = [await office.list_person(each, "commission", NAME) for each in ("first", "second")]
    waiting = await office.waiting("author", "/assessments/publish", **EDITION)
    await office.call("administrator", "DELETE", f"/people/{author}")
    (file := tmp_path / "log").write_bytes((await office.call("auditor", "GET", "/export")).content)

    new = await new_context()
    await restore(new.log, from_file(file), wiring.DECIDERS, new.clock)
    async with pumping(new), Stack.open(new) as restored:
        assert await restored.list_person("author", "agency", "Officer") != author
        said = await restored.refused(409, "author", "/approvals/approve", request=waiting["id"])
        assert "has been removed" in said
        rows = [each for each in await restored.get("/access") if each["person"] == author]
        assert len(rows) == 2 and all(each["revoked"] for each in rows)

        twin = {"name": NAME, "role": "commission", "email": "second@example.org"}
        unsure = await restored.call("administrator", "POST", "/people", json=twin)
        assert unsure.json()["code"] == "access.which_namesake"
        await restored.call("administrator", "POST", "/people", json=twin | {"id": twins[1]})
        assert (await people.find(new.log.pool, twin["email"])).id == twins[1]
        assert await restored.list_person("first", "commission", NAME) == twins[0]


async def test_a_logged_removal_outlasts_an_older_table_of_people(office):
    person = await office.list_person("leaver", "agency")
    await office.call("administrator", "DELETE", f"/people/{person}")
    await office.log.pool.execute("UPDATE people SET removed = NULL")
    await wiring.bring_up_to_date(office.context)
    assert await people.list_people(office.log.pool) == []
