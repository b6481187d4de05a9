"""Dry runs, and what a receipt says that its step changed."""

import asyncio
import json
import os
import re
from pathlib import PureWindowsPath

from railcst_portal.taking import requests
from tests.support.data import (
    EXAMPLE_ARGUMENTS,
    REAL,
    example,
    needs_real_data,
    railcst,
    rows_of,
    table_of,
)
from tests.support.stack import Stack, pumping, runners

SUICIDES = (
    "state,year,level_crossing_users_killed,level_crossing_users_seriously_injured\nQP,2024,2,3\n"
)
PUBLISH = "/assessments/publish"


def moves(receipt):
    return [tuple(each.values()) for each in receipt["effects"]["outcomes"]]


async def test_a_bulk_file_that_undoes_a_correction_says_whose_it_was(office):
    await office.load_example()
    correction = await office.submit(SUICIDES, "QP")
    await office.do("agency", PUBLISH, year=2026, provisional=True)
    receipt = await office.submit(example("returns"))
    effects = receipt["effects"]
    assert moves(receipt) == [
        (2026, "QP", "level_crossing_users", "acceptable", "possible_deterioration")
    ]
    first = effects["figures"][0]
    assert (first["figure"], first["before"], first["sent_by"], first["submission"]) == (
        *("level_crossing_users_killed", "2", "authority QP (authority of QP)", correction["id"]),
    )
    assert effects["published_years"] == [2026]
    assert [(each["state"], each["after"]) for each in effects["requests"]] == [("QP", "open")]
    await office.submit(SUICIDES, "QP")
    assert (await office.get(f"/requests/{receipt['id']}"))["effects"] == effects


async def test_a_total_follows_its_categories_in_a_step_as_in_what_if(office):
    await office.load_example()
    await office.submit(
        "state,year,unauthorised_persons_killed,total_killed,accidents\n"
        "QM,2022,143,176,157\nQM,2023,141,170,153\nQM,2024,151,179,260\n"
    )
    figure = "QM:2024:unauthorised_persons_killed=51"
    promised = (await office.get("/advice/what-if/2026", figure=figure))["results"]
    receipt = await office.submit("state,year,unauthorised_persons_killed\nQM,2024,51\n", "QM")
    assert {each["category"]: each["after"]["outcome"] for each in promised} == {
        each["category"]: each["after"] for each in receipt["effects"]["outcomes"]
    } == {"unauthorised_persons": "acceptable", "whole_society": "acceptable"}  # fmt: skip
    assert "follows them: from 179 to 79" in receipt["notes"][-1]["cause"]


async def test_a_what_if_on_files_moves_what_it_moves_on_a_log_of_them(office):
    await office.load_example()
    for option, value in (
        ("figure", "QO:2024:accidents=80"),
        ("target", "QM:2=1e-12"),
        ("recalculate_in", 2026),
    ):
        on_log = (await office.get("/advice/what-if/2026", **{option: value}))["results"]
        change = f"--{option.replace('_', '-')}={value}"
        arguments = "calc", "what-if", *EXAMPLE_ARGUMENTS, "--years=2026", change, "--format=json"
        on_files = await asyncio.to_thread(railcst, *arguments)
        assert on_log and json.loads(on_files.stdout) == on_log


async def test_a_total_that_was_no_sum_or_is_stated_stays(office):
    async def total_after(table):
        receipt = await office.submit(table)
        (held,) = await office.get("/returns", state="QN", year=2020)
        return held["figures"]["total_killed"], [note["cause"] for note in receipt["notes"]][-1]

    await office.submit(example("returns"))
    assert (await total_after("state,year,others_killed,total_killed\nQN,2020,5,40\n"))[0] == "40"
    assert await total_after("state,year,others_killed\nQN,2020,6\n") == (
        *("40", "total_killed stays at 40; send it too if it has changed"),
    )


async def test_a_step_is_refused_if_another_gets_in_between_its_check_and_its_storing(
    office, monkeypatch
):
    await office.load_example()
    files, rehearse = {"r.csv": SUICIDES}, requests.rehearse
    digest = (await office.tried("QP", "/submissions", files))["effects"]["digest"]

    async def overtaken(*arguments):
        found = await rehearse(*arguments)
        monkeypatch.undo()
        await office.submit(SUICIDES.replace(",2,3", ",1,3"))
        return found

    monkeypatch.setattr(requests, "rehearse", overtaken)
    query = {"expect_effects": digest}
    assert "not those" in await office.refused(409, "QP", "/submissions", files, query=query)
    (held,) = await office.get("/returns", state="QP", year=2024)
    assert held["figures"]["level_crossing_users_killed"] == "1"


async def test_a_digest_vouches_for_one_step_and_for_the_verdicts_that_it_would_publish(office):
    async def refused_with_digest(who, path, step, **otherwise):
        query = {"expect_effects": tried["effects"]["digest"]}
        return "not those" in await office.refused(409, who, path, query=query, **step | otherwise)

    await office.load_example(2026)
    step = {"name": "example", "state": "QM", "unit": "2", "applies_from": 2024, "reason": "x"}
    tried = await office.tried("commission", "/targets/amend", **step, value="9e-8")
    assert [tuple(each.values()) for each in tried["effects"]["values"]] == [
        ("set example, QM unit 2 from 2024", "1.02326699121e-08", "9.00000000000e-08")
    ]
    assert await refused_with_digest("commission", "/targets/amend", step, value="9e-3")

    step = {"year": 2026, "provisional": True, "reason": "x"}
    await office.submit(SUICIDES)
    tried = await office.tried("agency", PUBLISH, **step)
    assert [each["state"] for each in tried["effects"]["verdicts"]] == ["QP"]
    await office.submit("state,year,employees_killed\nQM,2024,\n")
    assert await refused_with_digest("agency", PUBLISH, step)


async def test_what_if_and_a_receipt_say_which_years_they_are_about(office):
    await office.load_example()
    found = await office.get("/advice/what-if/2026", figure="QO:2026:employees_killed=50")
    assert "2026 plays no part here" in found["notes"][0]
    assert (await office.submit(SUICIDES))["detail"].endswith("of QP, 2024")


async def test_a_reviewed_publication_takes_in_no_submission_that_came_after_it(context):
    async with Stack.open(context) as office:
        async with pumping(context):
            await office.load_example()
        step = {"year": 2026, "provisional": True}
        digest = (await office.tried("agency", PUBLISH, **step))["effects"]["digest"]
        query = {"expect_effects": digest}
        asked = (await office.post("agency", PUBLISH, wait=0, query=query, **step)).json()
        await office.post("QP", "/submissions", {"r.csv": SUICIDES}, wait=0)
        await runners(context)["intake"].catch_up()  # It overtakes the publication.
        async with pumping(context):
            await office.settle()
        assert "changed since" in (await office.get(f"/requests/{asked['id']}"))["detail"]


async def test_a_dry_run_sees_the_steps_that_the_services_have_yet_to_take(context):
    async with Stack.open(context) as office:
        await office.post("agency", "/submissions", {"r": example("returns")}, wait=0)
        await office.post("commission", "/targets/load", {"t": example("targets")}, wait=0)
        tried = await office.tried("QP", "/submissions", {"r.csv": SUICIDES})
        asked = (await office.post("QP", "/submissions", {"r.csv": SUICIDES}, wait=0)).json()
        async with pumping(context):
            await office.settle()
        assert moves(tried)
        assert (await office.get(f"/requests/{asked['id']}", "QP"))["effects"] == tried["effects"]


async def test_the_console_shows_new_effects_instead_of_taking_a_step_whose_effects_changed(office):
    await office.load_example()
    session = await office.session("agency")

    async def send(**more):
        data = session["data"] | {"year": "2026", "provisional": "true", "key": "k"} | more
        response = await office.http.post(f"/steps{PUBLISH}", data=data, headers=session["headers"])
        if "show=" in response.headers["location"]:
            response = await office.http.get(
                response.headers["location"], headers=session["headers"]
            )
        return response, re.findall('"expect_effects" value="(.*?)"', response.text)

    review, (seen,) = await send()
    assert "Case Fictional state QP, level" in review.text
    await office.submit(SUICIDES, "QP")
    again, (now,) = await send(expect_effects=seen)
    assert (again.status_code, "Case Fictional state QP, level" in again.text) == (409, False)
    assert await office.get("/cases") == []
    assert (await send(expect_effects=now))[0].status_code == 303


async def test_the_log_keeps_a_file_s_name_and_no_folder(office):
    one, other = (f"state,year,accidents\nQM,2020,{count}\n" for count in (5, 6))
    files = {"/home/someone/r.csv": one, str(PureWindowsPath("C:/someone/r.csv")): other}
    options = {"prefer": ["/home/someone/r.csv"]}
    receipt = await office.do("agency", "/submissions", files, options=options)
    assert [each["name"] for each in receipt["request"]["files"]] == ["r.csv", "r (2).csv"]
    assert (await office.get("/returns"))[0]["figures"] == {"accidents": "5"}
    assert not any(b"someone" in each.body for each in await office.log.read())


async def test_a_typed_url_and_token_go_before_the_environment_s_folder(site, tmp_path):
    await site.load_example()
    remote = ("--url", site.url, "--token", await site.token("consumer"))
    publish = ("assessment", "publish", 2026, "--provisional", *remote)
    env = os.environ | {"RAILCST_DATA": str(tmp_path / "data")}
    done = await asyncio.to_thread(railcst, *publish, env=env, expect=2)
    assert "not the consumer" in done.stderr and not (tmp_path / "data").exists()


@needs_real_data
async def test_on_the_real_returns_the_effects_are_the_difference_of_two_calculations(
    office, tmp_path
):
    returns, corrected, targets = (tmp_path / name for name in ("before", "after", "targets"))
    # The state that corrects goes under a fictional code, because its correction is made up.
    returns.write_text((REAL / "europe-returns.csv").read_text().replace("\nPL,", "\nQM,"))
    proposed = railcst("calc", "targets", returns, "--year", 2017, "--format", "csv")
    targets.write_text(proposed.stdout)
    quietly = {"query": {"effects": False}}
    await office.do("agency", "/submissions", {"r": returns.read_text()}, **quietly)
    await office.do("commission", "/targets/load", {"t": targets.read_text()}, **quietly)
    rows = rows_of(returns.read_text())
    slipped = [r for r in rows if r["state"] == "QM" and "2019" <= r["year"] <= "2022"]
    for row in slipped:
        row["employees_killed"] = 40
    corrected.write_text(table_of(rows))

    def outcomes(file):
        options = ("--targets", targets, "--years", "2018-2026", "--format", "csv")
        found = rows_of(railcst("calc", "assess", file, *options).stdout)
        return {(int(r["year"]), r["state"], r["category"]): r["outcome"] for r in found}

    before, after = outcomes(returns), outcomes(corrected)
    expected = [(*key, before[key], after[key]) for key in before if before[key] != after[key]]
    receipt = await office.tried("agency", "/submissions", {"r.csv": table_of(slipped)})
    assert sorted(moves(receipt)) == expected != []
