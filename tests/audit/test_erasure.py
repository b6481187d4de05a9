"""Erasing a file destroys its bytes, and breaks nothing."""

import asyncio
from base64 import b64encode

import asyncpg
import pytest

from railcst.audit.bundle import Bundle
from railcst.audit.bundle_check import check_bundle
from railcst.audit.checkpoints import PublicKey
from railcst.audit.records import from_file
from railcst.audit.recovery import restore
from railcst.audit.replay import replay
from railcst.audit.verify import verify
from railcst.events import decode
from railcst.events.erasures import Erase
from railcst_cli.wiring import DECIDERS
from railcst_portal.taking.retention import erase_refused
from tests.support.data import REAL, example, needs_real_data
from tests.support.exports import key_of, lines_of, write_export
from tests.support.scenario import CASE, signed_submission
from tests.support.stack import Stack, eventually, pumping
from tests.support.verifier import run_verifier

SECRET = "a medical record"
WHY = {"reason": "Personal data"}


async def refused_id(office, content):
    response = await office.post("QO", "/submissions", {"record.txt": content})
    assert response.status_code == 422 and SECRET in response.json()["detail"]
    return response.json()["instance"].rpartition("/")[2]


async def assert_nowhere(office, secret):
    pool = office.log.pool
    for (table,) in await pool.fetch("SELECT tablename FROM pg_tables WHERE schemaname = 'public'"):
        rows = "".join(row[0] for row in await pool.fetch(f"SELECT t::text FROM {table} t"))
        for form in (secret, secret.encode().hex(), b64encode(secret.encode()).hex()):
            assert form not in rows, table


async def assert_audits(office, new_context, folder):
    """Gives the notes of verify and replay."""
    content = (await office.call("agency", "GET", "/export")).content
    (file := folder / "log.jsonl").write_bytes(content)
    verified, (replayed, _) = (
        await verify(from_file(file), live=False),
        await replay(from_file(file), DECIDERS),
    )
    assert verified.problems + replayed.problems == []
    assert WHY["reason"] in run_verifier(file, key_of(lines_of(content)))
    new = await new_context()
    await restore(new.log, from_file(file), DECIDERS, new.clock)
    stored = "SELECT sha256 FROM files ORDER BY 1"
    assert await new.log.pool.fetch(stored) == await office.log.pool.fetch(stored)
    return "\n".join(verified.notes), "\n".join(replayed.notes)


async def test_a_refused_file_is_in_no_table_afterwards_and_the_audit_lists_it(
    office, new_context, tmp_path
):
    content = f"{SECRET},of a person\n1,2\n"
    request = await refused_id(office, content)
    files = {"files": ("previewed", content)}
    await office.http.post("/upload", files=files, **await office.session("QO"))
    assert await office.log.pool.fetchval("SELECT count(*) FROM uploads") == 1
    await office.tried("agency", "/erasures", request=request, **WHY)
    assert (await office.call("QO", "GET", f"/requests/{request}/files/0")).text == content
    await office.do("agency", "/erasures", request=request, **WHY)
    await assert_nowhere(office, SECRET)
    gone = await office.call("QO", "GET", f"/requests/{request}/files/0")
    assert (gone.status_code, "Personal data" in gone.text) == (410, True)
    receipt = await office.get(f"/requests/{request}")
    assert (receipt["erased"][0]["by"], SECRET in str(receipt)) == ("agency (agency)", False)
    assert (
        "gone already" in (await office.do("agency", "/erasures", request=request, **WHY))["detail"]
    )
    verified, replayed = await assert_audits(office, new_context, tmp_path)
    assert "record.txt was erased by agency (agency) on 20" in verified and request in replayed


async def test_what_was_read_stands_and_can_still_be_retracted(office, new_context, tmp_path):
    first = await office.submit(example("returns") + f"Note: {SECRET}\n")
    assert SECRET in str(first["notes"])
    sets = await office.do("commission", "/targets/load", {"t.csv": example("targets")})
    before = await office.get("/assessments/2026")
    for receipt in (first, sets):
        erased = await office.do("agency", "/erasures", request=receipt["id"], **WHY)
        assert "stands" in erased["notes"][0]["cause"]
    await assert_nowhere(office, SECRET)
    for slip in (
        await office.submit("state,year,employees_killed\nQO,2024,0\n"),
        await office.do("agency", "/rules", step4="rate_ratio", reason="A slip"),
    ):
        await office.do("agency", "/retractions", request=slip["id"], reason="A slip")
    assert (await office.get("/assessments/2026"))["results"] == before["results"]
    await office.do("agency", "/retractions", request=first["id"], reason="All wrong")
    assert await office.get("/returns") == []
    await assert_audits(office, new_context, tmp_path)


async def test_a_message_from_kafka_goes_with_its_file(office, new_context, tmp_path):
    await signed_submission(office, f"state,year,accidents\nQO,2020,5\nNote: {SECRET}\n")
    (sent,) = (each for each in await office.get("/requests") if "signed" in each["step"])
    await office.do("agency", "/erasures", request=sent["id"], file=0, **WHY)
    assert not await office.log.pool.fetch("SELECT FROM files")
    await assert_nowhere(office, SECRET)
    await assert_audits(office, new_context, tmp_path)


async def test_the_same_bytes_can_be_sent_again_and_an_old_erasure_does_not_excuse_their_loss(
    office, new_context, tmp_path
):
    first = await refused_id(office, SECRET + ",x\n1,2")
    await office.do("agency", "/erasures", request=first, **WHY)
    again = await refused_id(office, SECRET + ",x\n1,2")
    assert "erased before" in str((await office.get(f"/requests/{again}"))["notes"])
    assert SECRET not in str(await office.get(f"/requests/{first}"))
    assert (await office.get(f"/requests/{first}/bundle"))["files"] == {}
    assert (await office.call("QO", "GET", f"/requests/{again}/files/0")).status_code == 200
    await assert_audits(office, new_context, tmp_path)
    lines = [each for each in lines_of((tmp_path / "log.jsonl").read_bytes()) if "file" not in each]
    file = write_export(tmp_path / "lacking", lines)
    assert "no erasure is recorded" in str((await verify(from_file(file))).problems)
    assert "is missing" in str((await replay(from_file(file), DECIDERS))[0].problems)
    run_verifier(file, key_of(lines), expect=1)
    new = await new_context()
    with pytest.raises(ValueError, match="no erasure is recorded"):
        await restore(new.log, from_file(file), DECIDERS, new.clock)
    with pytest.raises(asyncpg.InsufficientPrivilegeError):
        await office.log.pool.execute("DELETE FROM files")


async def test_a_file_that_is_sent_while_it_is_erased_is_kept_for_the_new_step(office):
    table = SECRET + ",x\n1,2"
    await office.do("agency", "/erasures", request=await refused_id(office, table), **WHY)
    await refused_id(office, table)
    waits = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'advisory' AND query ~ 'store_req'"
    async with office.log.pool.acquire() as connection, connection.transaction():
        await connection.execute("SELECT lock_log()")
        sending = asyncio.create_task(refused_id(office, table))
        await eventually(lambda: office.log.pool.fetchval(waits))
        await connection.execute("SET LOCAL session_replication_role = replica; DELETE FROM files")
    assert (await office.call("QO", "GET", f"/requests/{await sending}/files/0")).text == table


async def test_a_bundle_says_which_documents_it_lacks(office):
    await office.load_example(2026)
    documents = {"a.txt": "Night work", "b.txt": SECRET}
    report = await office.do("QO", "/cases/report", documents, case=CASE, summary="See")
    await office.refused(404, "agency", "/erasures", request=report["id"], file=2, **WHY)
    await office.do("agency", "/erasures", request=report["id"], file=1, **WHY)
    bundle = Bundle(**await office.get(f"/cases/{CASE}/bundle"))
    del bundle.files[report["request"]["files"][0]["sha256"]]
    found, _ = check_bundle(bundle, [PublicKey.parse(bundle.public_key)], DECIDERS)
    first, second = found.notes
    assert (found.problems, "'a.txt'" in first, "not checked" in first) == ([], True, True)
    assert "'b.txt'" in second and "was erased by agency" in second


async def test_the_setting_erases_refused_files_in_time_and_none_that_is_in_use(new_context):
    context = await new_context(erase_refused_days=30)
    async with pumping(context), Stack.open(context) as office:
        await refused_id(office, SECRET + ",x\n1,2")
        table = "state,year,accidents\nQM,2020,5\n"
        await office.refused(403, "QO", "/submissions", {"r.csv": table})
        await office.submit(table)
        for days, left in ((29, 2), (2, 1), (1, 1)):
            office.clock.advance(days=days)
            await erase_refused(context)
            await office.settle()
            assert await office.log.pool.fetchval("SELECT count(*) FROM files") == left
        assert [decode(e.body).actor.name for e in await office.events(Erase)] == [
            "railcst retention"
        ] * 2


@needs_real_data
@pytest.mark.slow
async def test_the_real_log_passes_every_audit_and_the_verifier_after_an_erasure(
    office, new_context, tmp_path
):
    returns = await office.submit((REAL / "europe-returns.csv").read_bytes())
    await office.do(
        "commission", "/targets/load", {"t.csv": (REAL / "published-targets.csv").read_bytes()}
    )
    await office.do("agency", "/targets/propose", year=2017)
    await office.do(
        "commission", "/targets/adopt", name="2017", applies_from=2022, leave_gaps_open=True, **WHY
    )
    for year in range(2016, 2027):
        await office.post(
            "agency", "/assessments/publish", query={"effects": False}, year=year, provisional=True
        )
    await office.do("agency", "/erasures", request=returns["id"], **WHY)
    assert len(await office.log.pool.fetch("SELECT FROM files")) == 1
    assert all(
        each["edition"] for each in await office.get("/assessments") if 2016 <= each["year"] <= 2026
    )
    await assert_audits(office, new_context, tmp_path)
