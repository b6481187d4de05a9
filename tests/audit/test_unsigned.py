"""OK is said only of what a checkpoint covers."""

import asyncio
import json
import os

import pytest

from railcst.audit.merkle import leaf_hash
from railcst.audit.notary import Notary, read_journal
from railcst.audit.proofs import UnsignedError
from railcst.audit.records import from_file, seal_of, wait_for_checkpoint
from railcst.audit.recovery import restore
from railcst_cli.wiring import DECIDERS
from tests.support.data import railcst
from tests.support.exports import lines_of, write_export
from tests.support.servers import environment_of
from tests.support.stack import Stack, in_background

TABLE = "state,year,accidents\nQM,2020,{}\n"


def rewritten_after(lines, kept, old, new):
    """With fresh hashes and no later checkpoint, as anyone can without the key."""
    for line in lines:
        if line.get("position", 0) > kept:
            leaf = leaf_hash((text := line["event"].replace(old, new)).encode())
            line |= {
                "event": text,
                "leaf": leaf.hex(),
                "seal": seal_of(line["position"], leaf).hex(),
            }
        if line.get("size", 0) <= kept:
            yield line


async def test_a_rewritten_tail_fails_verify_and_is_not_restored(office, new_context, tmp_path):
    await office.submit(TABLE.format(1))
    kept = await office.get("/checkpoint")
    await office.do("agency", "/rules", plan_days=10, reason="Under protest")
    lines = lines_of((await office.call("auditor", "GET", "/export")).content)
    assert lines[-1]["size"] == await office.log.head()
    file = write_export(
        tmp_path / "log", rewritten_after(lines, kept["size"], "protest", "consent")
    )
    (note := tmp_path / "kept").write_text(kept["checkpoint"])
    said = railcst(
        "audit",
        "verify",
        "--log",
        file,
        "--key",
        kept["public_key"],
        "--checkpoint",
        note,
        expect=1,
    )
    assert "OK" not in said.stdout and f"events {kept['size'] + 1} to" in said.stdout

    new, journal = await new_context(), list(read_journal(office.context.settings.signing_key_file))
    with pytest.raises(ValueError, match=r"journal .* contradicts"):
        await restore(new.log, from_file(file), DECIDERS, new.clock, journal, unsigned=True)
    with pytest.raises(ValueError, match="--unsigned"):
        await restore(new.log, from_file(file), DECIDERS, new.clock)
    assert await new.log.head() == 0


def test_an_empty_export_proves_nothing(tmp_path):
    said = railcst("audit", "verify", "--log", write_export(tmp_path / "log", []), expect=1)
    assert "holds no event" in said.stdout


async def test_the_first_release_s_unsigned_tail_is_restored_with_a_warning(
    context, frozen, tmp_path
):
    lines, warnings = lines_of(frozen.read_bytes()), []
    file = write_export(tmp_path / "log", (each for each in lines if each.get("size", 0) <= 100))
    count = await restore(
        context.log, from_file(file), DECIDERS, context.clock, warn=warnings.append
    )
    assert count == await context.log.head() > 100
    assert f"to {count}; they are restored unproved" in warnings[0]


async def test_a_live_log_holds_up_to_its_checkpoint_and_an_export_waits_for_the_next(context):
    notary = Notary(context.log.pool, context.settings.signing_key_file)
    async with Stack.open(context) as stack:
        await stack.post("agency", "/submissions", {"r": TABLE.format(1)}, wait=0)
        await notary.sign()
        await stack.post("agency", "/submissions", {"r": TABLE.format(2)}, wait=0)
        environment = os.environ | environment_of({"database_url": context.log.url})
        said = (await asyncio.to_thread(railcst, "audit", "verify", env=environment)).stdout
        assert "OK only up to event 2, of 20" in said and "not proved: event 3" in said
        with pytest.raises(UnsignedError):
            await wait_for_checkpoint(context.log.pool, 0)
        async with in_background(stack.call("agency", "GET", "/export")) as (exporting,):
            assert not (await asyncio.wait([exporting], timeout=0.3))[0]
            await notary.sign()
            assert json.loads((await exporting).content.splitlines()[-2])["size"] == 3
