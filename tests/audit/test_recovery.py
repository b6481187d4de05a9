"""Export, restore and rebuild; and the frozen logs, which every release must open."""

import gzip
import io
import os
import random
import re
from pathlib import Path

import pytest

from railcst.audit.notary import Notary
from railcst.audit.records import export, from_database, from_file
from railcst.audit.recovery import rebuild, restore
from railcst.audit.replay import replay
from railcst.audit.verify import verify
from railcst.events import KINDS
from railcst.events.file_readings import ReadingKept
from railcst.events.notices import Notice
from railcst.events.returns import ReviewAccidents
from railcst.events.targets import MethodUpgraded, UpgradeMethod
from railcst.runtime import progress
from railcst_cli.upgrade import upgrade_method
from railcst_cli.wiring import DECIDERS
from tests.support.data import FROZEN
from tests.support.scenario import CASE, OTHER_CASE, whole_procedure
from tests.support.stack import Stack, pumping

QUERIES = (
    *("/returns", "/accidents", "/targets/2021", "/assessments/2026", "/changes", "/rules"),
    *("/assessments/2026?edition=draft", f"/cases/{CASE}/explanation", "/notifications?limit=999"),
)
ONLY_IN_OLD_LOGS = {UpgradeMethod, MethodUpgraded, ReviewAccidents, ReadingKept}
STATE = "SELECT service, stream, position FROM service_state ORDER BY 1, 2"
READINGS = "log-2-readings.jsonl.gz"
FAULTS = "log-2-faults.jsonl.gz"
"""`test_released_faults.py` checks this one."""


async def answers(stack):
    return [await stack.get(path) for path in QUERIES]


def freeze(content, name):
    if start := os.environ.get("RAILCST_TEST_FREEZE"):
        Path(f"{start}-{name}.jsonl.gz").write_bytes(gzip.compress(content, mtime=0))


async def exported(context):
    await export(from_database(context.log.pool), stream := io.BytesIO())
    return stream.getvalue()


async def test_export_restore_and_rebuild_give_identical_answers(new_context, tmp_path):
    old, new, file = await new_context(), await new_context(), tmp_path / "log.jsonl"
    async with Stack.open(old) as office, pumping(old):
        await whole_procedure(office)
        expected, state = await answers(office), await old.log.pool.fetch(STATE)
    assert {row[0] for row in await old.log.pool.fetch("SELECT type FROM events")} == {
        fact.kind for fact in set(KINDS.values()) - ONLY_IN_OLD_LOGS
    }
    file.write_bytes(await exported(old))
    freeze(file.read_bytes(), "new")
    await restore(new.log, from_file(file), DECIDERS, new.clock)
    await old.log.pool.execute("DELETE FROM service_state; UPDATE subscribers SET position = 9")
    await rebuild(old.log, DECIDERS, old.clock)
    for context in (old, new):
        assert await exported(context) == file.read_bytes()
        now = await progress.status(context.log.pool)
        assert now.settled and (context is old or now.relayed == now.head)
        async with Stack.open(context) as office:
            assert await answers(office) == expected
        assert await context.log.pool.fetch(STATE) == state


async def test_an_upgrade_moves_the_drafts_to_the_new_method_and_leaves_the_editions(restored):
    edition = await restored.get("/assessments/2026")
    assert await upgrade_method(restored.context) and not await upgrade_method(restored.context)
    assert len(await restored.events(MethodUpgraded)) == 1
    versions = [
        (await restored.result(2026, "QO", "employees", which))["trace"]["method_version"]
        for which in ("4", "draft")
    ]
    assert (versions, await restored.get("/assessments/2026")) == (["1", "2"], edition)
    assert not (await restored.get("/rules"))["private_request_notices"]
    assert (await replay(from_database(restored.log.pool), DECIDERS))[0].problems == []
    await Notary(restored.log.pool, restored.context.settings.signing_key_file).sign()
    freeze(await exported(restored.context), "upgraded")


async def test_a_restored_log_goes_on_without_repeating_a_notice(restored):
    before = await restored.events(Notice)
    async with pumping(restored.context):
        await restored.do("agency", "/rules", plan_days=10, reason="Shorter")
        await restored.do("agency", "/assessments/publish", year=2026, reason="New rules")
    new = (await restored.events(Notice))[len(before) :]
    assert [(each.data.about, each.data.about_version) for each in new] == [("edition/2026", 5)]


async def test_a_damaged_export_restores_nothing_and_a_full_database_takes_none(
    context, frozen, tmp_path
):
    whole, damaged = frozen.read_bytes(), tmp_path / "damaged"
    for content in (whole[:-30], whole.replace(b"Plan accepted", b"Plan rejected"), b"", b"{}"):
        damaged.write_bytes(content)
        with pytest.raises(ValueError, match=r"damaged"):
            await restore(context.log, from_file(damaged), DECIDERS, context.clock)
        assert await context.log.head() == 0
    await restore(context.log, from_file(frozen), DECIDERS, context.clock)
    with pytest.raises(ValueError, match="already holds"):
        await restore(context.log, from_file(frozen), DECIDERS, context.clock)


@pytest.mark.parametrize(
    "file", [each for each in FROZEN if each.name != FAULTS], ids=lambda file: file.name
)
async def test_a_frozen_log_opens_verifies_and_replays(context, file, tmp_path):
    (path := tmp_path / "log").write_bytes(gzip.decompress(file.read_bytes()))
    verified, (replayed, _) = await verify(from_file(path)), await replay(from_file(path), DECIDERS)
    assert (verified.problems, replayed.problems) == ([], [])
    expected = "was erased|would now be|now would be" if "readings" in file.name else "was erased"
    assert [note for note in replayed.notes if not re.search(expected, note)] == []
    assert (
        await restore(context.log, from_file(path), DECIDERS, context.clock)
        == await context.log.head()
    )
    async with Stack.open(context) as office:
        cases = {case["id"]: case["status"] for case in await office.get("/cases", year=2026)}
    if file.name == READINGS:
        assert cases == {CASE: "open"}
    else:
        assert cases == {CASE: "closed", OTHER_CASE: "withdrawn"}


def test_the_frozen_logs_hold_every_type_of_event():
    held = b"".join(gzip.decompress(file.read_bytes()) for file in FROZEN)
    assert [kind for kind in KINDS if f'\\"type\\":\\"{kind}\\"'.encode() not in held] == []


@pytest.mark.parametrize("seed", range(6))
async def test_a_damaged_export_gives_findings_and_no_traceback(frozen, tmp_path, seed):
    chance, lines = random.Random(seed), frozen.read_bytes().splitlines(keepends=True)
    for number in chance.sample(range(1, len(lines)), 25):
        digits = [found.start() for found in re.finditer(rb"(?<=[/:\"])[0-9]", lines[number][30:])]
        at = 30 + chance.choice(digits or [0])
        lines[number] = lines[number][:at] + chance.choice([b"0", b"7"]) + lines[number][at + 1 :]
    del lines[chance.randrange(1, len(lines))]
    (path := tmp_path / "damaged").write_bytes(b"".join(lines))
    assert (await verify(from_file(path))).count
    assert (await replay(from_file(path), DECIDERS))[0].count
