"""An operator who holds the key, against an authority that keeps checkpoints."""

import asyncio

import pytest

from railcst.audit.notary import Notary, journal_of
from railcst_cli import wiring
from tests.support.data import railcst
from tests.support.processes import started
from tests.support.stack import Stack

UNLOCK = "SET LOCAL session_replication_role = replica; DELETE FROM checkpoints;"
REWRITE = """UPDATE events SET body = body || ' ' WHERE position = 2;
             UPDATE events SET leaf = sha256('\\x00'::bytea || body)"""


@pytest.mark.parametrize(
    ("sql", "more", "cause"),
    [
        (REWRITE, 0, "forked"),
        (REWRITE, 2, "forked"),
        ("DELETE FROM events WHERE position > 2", 0, "shrunk"),
    ],
)
async def test_a_rewritten_history_is_caught_with_both_notes(context, tmp_path, sql, more, cause):
    key_file, kept = context.settings.signing_key_file, tmp_path / "kept"
    async with (
        wiring.running(context, ["portal"]) as services,
        Stack.open(context, services) as site,
    ):
        watch = (
            "audit",
            "watch",
            "--url",
            site.url,
            "--token",
            await site.token("QM"),
            "--keep",
            kept,
        )

        async def grow(steps):
            for _ in range(steps):
                await site.post(
                    "QM", "/submissions", {"r": "state,year,accidents\nQM,2020,1\n"}, wait=0
                )
            await Notary(context.log.pool, key_file).sign()

        await grow(1)
        with started(*watch, "--every", 0.1) as watching:
            assert "2 events is the first" in await asyncio.to_thread(watching.stdout.readline)
            await grow(3)
            assert "5 events extends that of 2" in await asyncio.to_thread(watching.stdout.readline)
        true = (await site.get("/checkpoint", "QM"))["checkpoint"]
        await context.log.pool.execute(UNLOCK + sql)
        journal_of(key_file).unlink()
        await grow(more)
        said = (await asyncio.to_thread(railcst, *watch, "--once", expect=1)).stdout
        assert (
            cause in said
            and true in said
            and (await site.get("/checkpoint", "QM"))["checkpoint"] in said
        )
    assert (
        len(list(kept.glob("*.checkpoint"))) == 2 and true in (kept / "evidence-5.txt").read_text()
    )


async def test_a_log_that_has_lost_every_checkpoint_is_caught(context, tmp_path):
    async with (
        wiring.running(context, ["portal"]) as services,
        Stack.open(context, services) as site,
    ):
        portal = ("--url", site.url, "--token", await site.token("QM"))
        watch = ("audit", "watch", *portal, "--keep", tmp_path / "kept", "--once")
        await Notary(context.log.pool, context.settings.signing_key_file).sign()
        await asyncio.to_thread(railcst, *watch)
        await context.log.pool.execute(UNLOCK)
        failed = await asyncio.to_thread(railcst, *watch, expect=1)
    assert "FAILED" in failed.stdout and (tmp_path / "kept/evidence-1.txt").exists()
