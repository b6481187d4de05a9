"""Tokens in the log."""

from dataclasses import replace
from datetime import timedelta

from railcst.access import tokens
from railcst.audit.records import from_database, from_file
from railcst.audit.recovery import restore
from railcst.audit.replay import replay
from railcst.events.targets import SetRules
from railcst_cli import wiring
from railcst_portal.taking.requests import append_request
from tests.support.stack import Stack, actor


async def names(stack, day, role="agency"):
    return [
        each["name"] for each in await stack.get("/access", "auditor", on=day.date(), role=role)
    ]


async def test_an_auditor_lists_who_could_act_on_a_day_also_after_a_restore(
    office, new_context, tmp_path
):
    pool, start = office.log.pool, office.clock()
    day = [start + timedelta(n) for n in range(9)]
    issued = {}
    for name, first, last in (("early", 0, 2), ("revoked", 1, 30), ("late", 6, 30)):
        holder, expires = replace(actor("agency"), name=name), start + timedelta(last)
        issued[name], _ = await tokens.issue(pool, holder, expires, now=day[first])
    assert await tokens.revoke(pool, issued["revoked"], day[4]) and await tokens.revoke(
        pool, issued["revoked"], day[8]
    )
    (file := tmp_path / "log").write_bytes((await office.call("auditor", "GET", "/export")).content)
    assert b"rcst_" not in file.read_bytes()
    new = await new_context()
    async with Stack.open(new) as restored:
        await restored.token("auditor")  # Before the restore, as the first release allowed.
        await restore(new.log, from_file(file), wiring.DECIDERS, new.clock)
        for stack in (office, restored):
            found = [await names(stack, day[n]) for n in (0, 1, 3, 5, 7)]
            assert found == [["early"], ["early", "revoked"], ["revoked"], [], ["late"]]


async def test_each_step_names_what_it_came_by_and_replay_checks_that(office):
    receipt = await office.do("agency", "/rules", plan_days=10, reason="By token")
    (token,) = await tokens.list_tokens(office.log.pool)
    session = await office.session("agency")
    session["data"] |= {"plan_days": "20", "reason": "By the console"}
    taken = await office.http.post("/steps/rules", **session)
    second = await office.get(f"/requests/{taken.headers['location'].partition('=')[2]}")
    assert (receipt["via"], second["via"]) == (f"token/{token.id}", f"session/{token.id}")

    for name, via in (("another", token.id), ("agency", "0")):
        forged = replace(actor("agency"), name=name, via=f"token/{via}")
        await append_request(office.context, forged, SetRules(plan_days=30, reason="Forged"))
    await office.settle()
    found, _ = await replay(from_database(office.log.pool), wiring.DECIDERS)
    assert [each.cause.rpartition(", ")[2] for each in found.problems] == [
        "which is another's",
        "which was never issued",
    ]


async def test_an_upgrade_records_older_tokens_and_a_logged_revocation_outlasts_an_old_table(
    office,
):
    pool, now = office.log.pool, office.clock()
    await pool.execute(
        "INSERT INTO tokens VALUES ('old', 'x', 'old', 'agency', NULL, $1)", now + timedelta(9)
    )
    token, secret = await tokens.issue(pool, actor("commission"), now + timedelta(9))
    await tokens.revoke(pool, token, now)
    await pool.execute("UPDATE tokens SET revoked = NULL")
    assert await wiring.bring_up_to_date(office.context)
    assert await names(office, now - timedelta(100)) == ["old"]
    assert await tokens.holder(pool, secret, now) is None
