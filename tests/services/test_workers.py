"""Heavy work in other processes."""

import asyncio
import io
import os
import time
import zipfile
from contextlib import suppress

import psutil
import pytest

from railcst import workers
from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst.report import rendering
from railcst_cli.wiring import DECIDERS
from railcst_portal.queries import reports
from tests.support.data import example
from tests.support.stack import eventually, in_background

REPORT = "/assessments/2026/report"


def running_workers():
    def is_worker(process):
        with suppress(psutil.Error):  # It may end while we look.
            return "railcst.workers" in process.cmdline()

    return [*filter(is_worker, psutil.Process().children())]


async def test_a_worker_has_low_priority_and_limits_and_another_takes_its_place():
    pool = workers.Pool()
    with pool.opened(1, 3, 300, warm=False):
        assert await pool.run(os.nice, 0) >= min(os.nice(0) + 15, 19)
        first = await pool.run(os.getpid)
        with pytest.raises(workers.LimitError, match="more memory"):
            await pool.run(bytearray, 2**30)
        with pytest.raises(workers.LimitError, match="limit of 3 seconds"):
            await pool.run(time.sleep, 60)
        with pytest.raises(ZeroDivisionError):
            await pool.run(divmod, 1, 0)
        assert pool.call(os.getpid) not in (first, os.getpid())
        assert len(set(await asyncio.gather(*(pool.run(os.getpid) for _ in range(5))))) == 1
    assert not running_workers()


async def test_a_simulation_ends_when_its_client_has_gone(site, monkeypatch):
    await site.load_example()
    run = workers.HEAVY.run
    monkeypatch.setattr(workers.HEAVY, "run", lambda *_: run(time.sleep, 300))
    with workers.HEAVY.opened(1, 300, 2048, warm=False):
        asking = asyncio.create_task(site.get("/advice/chance/2026"))
        await eventually(running_workers)
        asking.cancel()
        await eventually(lambda: not running_workers(), 20)


async def test_workers_give_the_same_answers(office):
    bulk = example("returns").replace("QO,2024,", "QO,2025,") + "\n" * 9000
    await office.load_example(2026)

    async def answers():
        office.context.memo._tasks.clear()
        tried = await office.tried("agency", "/submissions", {"r.csv": bulk})
        refused = await office.post(
            "agency", "/submissions", {"r.csv": "x,y\n1,2" + "\n" * 9000}, query={"dry_run": True}
        )
        page = await office.http.get(
            "/results/2026/QO/employees", headers=(await office.session("QO"))["headers"]
        )
        advice = ("chance/2026", "outlook/2027", "what-if/2026?figure=QO:2024:employees_killed=0")
        found = [await office.get(f"/advice/{each}") for each in advice]
        return tried["effects"], tried["notes"], refused.json(), page.status_code, found

    here = await answers()
    with workers.HEAVY.opened(1, 60, 2048, warm=True), workers.STEPS.opened(1, 60, 2048, warm=True):
        assert await answers() == here
        assert (await office.call("agency", "GET", f"{REPORT}.pdf")).content.startswith(b"%PDF")


async def test_a_file_that_takes_too_long_is_refused_and_the_log_still_replays(office):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("r.csv", example("returns"))
    with workers.STEPS.opened(1, 0.001, 2048, warm=False):
        said = await office.refused(422, "agency", "/submissions", {"r.zip": packed.getvalue()})
    assert "r.zip: reading was given up: it takes longer" in said
    found, _ = await replay(from_database(office.log.pool), DECIDERS)
    assert (found.problems, len(found.notes)) == ([], 1)


@pytest.mark.parametrize("ending", ["pdf", "html", "xlsx"])
async def test_a_published_report_is_made_once_and_kept(office, monkeypatch, ending):
    await office.load_example()
    edition = await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    await office.token("consumer")
    made, render = [], rendering.render
    monkeypatch.setattr(rendering, "render", lambda *given: made.append(1) or render(*given))

    def fetch(who="consumer", **headers):
        return office.call(who, "GET", f"{REPORT}.{ending}?edition=1", headers)

    first, *others = await asyncio.gather(*(fetch() for _ in range(8)))
    monkeypatch.setattr(rendering, "render", lambda *_: b"as a later release would make it")
    others.append(await fetch("agency"))
    assert {(each.content, each.headers["etag"]) for each in others} == {
        (first.content, first.headers["etag"])
    }
    unchanged = await fetch(**{"if-none-match": first.headers["etag"]})
    assert (made, unchanged.status_code, unchanged.content) == ([1], 304, b"")
    await office.do("agency", "/retractions", request=edition["id"], reason="A slip")
    marked = await fetch(**{"if-none-match": first.headers["etag"]})
    assert (marked.status_code, "retracted" in marked.headers["content-disposition"]) == (200, True)


async def test_a_download_that_just_missed_the_kept_report_makes_no_second(office, monkeypatch):
    await office.load_example()
    await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    made, render = [], rendering.render
    monkeypatch.setattr(rendering, "render", lambda *given: made.append(1) or render(*given))
    has_missed, may_go_on, run_shared = asyncio.Event(), asyncio.Event(), reports.run_shared

    async def hold_the_first(*arguments, **options):
        if not has_missed.is_set():
            has_missed.set()
            await may_go_on.wait()
        return await run_shared(*arguments, **options)

    def fetch():
        return office.call("agency", "GET", f"{REPORT}.html?edition=1")

    monkeypatch.setattr(reports, "run_shared", hold_the_first)
    async with in_background(fetch()) as (held,):
        await has_missed.wait()
        overtaking = await fetch()
        may_go_on.set()
        assert ((await held).content, made) == (overtaking.content, [1])


async def test_no_remembered_answer_outlives_its_inputs(office):
    await office.load_example(2026)
    paths = ("/assessments/2026", "/advice/outlook/2027", "/advice/chance/2026", "/changes")
    before = [await office.call("QO", "GET", path) for path in paths]
    again = await office.call("QO", "GET", paths[0], {"if-none-match": before[0].headers["etag"]})
    await office.submit("state,year,employees_killed,train_km\nQO,2024,0,9e8\nQO,2023,0,9e8\n")
    await office.do(
        "agency", "/assessments/publish", year=2026, provisional=True, reason="Corrected"
    )
    await office.submit("state,year,passengers_killed\nQO,2024,900\nQO,2023,900\nQO,2022,900\n")
    after = [await office.call("QO", "GET", path) for path in paths]
    assert again.status_code == 304
    assert all(old.content != new.content for old, new in zip(before, after, strict=True))
