"""A primary dies, and its standby takes over."""

import asyncio
import signal
from contextlib import asynccontextmanager

import pytest

from railcst.audit.notary import ForkError, Notary, read_journal
from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst.runtime import progress
from railcst.settings import Settings
from railcst_cli import wiring
from railcst_relay.service import RelayService
from tests.support.replication import Replicated, sql
from tests.support.stack import Stack, eventually, in_background, runners


@asynccontextmanager
async def replicated(folder, synchronous):
    pair = Replicated(folder, synchronous)
    try:
        await pair.start()
        settings = Settings(
            database_url=pair.url, signing_key_file=folder / "key", checkpoint_seconds=0.02
        )
        async with wiring.open_context(settings) as context, Stack.open(context) as stack:
            await wiring.bring_up_to_date(context)
            await stack.token("agency")
            yield pair, stack
    finally:
        pair.stop()


async def submit(stack, by, accidents, year=2020):
    table = f"state,year,accidents\nQM,{year},{accidents}\n"
    assert (await stack.post("agency", "/submissions", {"r": table}, wait=0)).is_success
    for runner in [*by.values()] * 2:
        await runner.catch_up()


async def fall_behind(pair):
    """From here on the standby gets nothing."""
    written = await sql(pair.primary, "SELECT pg_current_wal_lsn()::text")
    await eventually(lambda: sql(pair.standby, f"SELECT pg_last_wal_replay_lsn() >= '{written}'"))
    pair.standby.stop()


async def fail_over(pair, stack):
    await pair.fail_over()
    await stack.log.pool.expire_connections()


@pytest.mark.parametrize("steps_since", [0, 1, 2])
async def test_after_a_loss_no_relay_signs_and_the_operator_is_told_what_is_gone(
    tmp_path, steps_since
):
    async with replicated(tmp_path, synchronous=False) as (pair, stack):
        key, by = stack.context.settings.signing_key_file, runners(stack.context)
        ahead, behind = Notary(stack.log.pool, key), Notary(stack.log.pool, key)
        await submit(stack, by, 1)
        await behind.sign()
        kept = await stack.log.head()
        await fall_behind(pair)
        await submit(stack, by, 2)
        await ahead.sign()
        signed, journal = await stack.log.head(), list(read_journal(key))
        await fail_over(pair, stack)
        for number in range(steps_since):
            await submit(stack, by, 3 + number)
        for notary in (ahead, behind):
            with pytest.raises(ForkError, match=f"signed events {kept + 1} to {signed} are lost"):
                await notary.sign()
        assert list(read_journal(key)) == journal

        stack.services = [relay := RelayService(stack.context)]
        async with in_background(relay.jobs()[0]()):
            await eventually(lambda: stack.metric("log_forked"))
        assert "relay is refusing to sign" in (await stack.health("/readyz")).text
        assert f"events {kept + 1} to {signed}" in (await stack.get("/parked"))[0]["error"]


async def test_no_service_decides_on_what_it_remembers_of_a_lost_history(tmp_path):
    async with replicated(tmp_path, synchronous=False) as (pair, stack):
        first, second = runners(stack.context), runners(stack.context)
        await submit(stack, first, 1)
        await fall_behind(pair)
        await submit(stack, first, 2)
        await stack.ledger()
        await stack.log.pool.execute(
            "UPDATE relay_cursor SET position = $1", await stack.log.head()
        )
        await fail_over(pair, stack)
        status = await progress.status(stack.log.pool)
        assert status.relayed <= status.head
        # The other replica brings each revision back to the number that the first one holds.
        await submit(stack, second, 7, year=2021)
        assert (await stack.ledger()).at("return/QM/2020").version == 1
        await submit(stack, first, 2)
        assert [each["figures"]["accidents"] for each in await stack.get("/returns")] == ["2", "7"]
        assert not (await replay(from_database(stack.log.pool), wiring.DECIDERS))[0].problems


async def test_with_a_synchronous_standby_nothing_acknowledged_or_signed_is_lost(tmp_path):
    async with replicated(tmp_path, synchronous=True) as (pair, stack):
        notary, by = Notary(stack.log.pool, tmp_path / "key"), runners(stack.context)
        for accidents in range(1, 4):
            await submit(stack, by, accidents)
            await notary.sign()
            head = await stack.log.head()
            await fail_over(pair, stack)
            await pair.make_standby()
            assert await stack.log.head() == head
        await notary.sign()


async def test_a_commit_that_never_reached_the_standby_is_neither_acknowledged_nor_signed(tmp_path):
    async with replicated(tmp_path, synchronous=True) as (pair, stack):
        pair.standby.stop(signal.SIGKILL)
        waiting = "FROM pg_stat_activity WHERE wait_event = 'SyncRep'"

        def send():
            headers, table = {"Idempotency-Key": "once"}, "state,year,accidents\nQM,2020,1\n"
            return stack.call("agency", "POST", "/submissions?wait=0", headers, content=table)

        first = asyncio.create_task(send())
        await eventually(lambda: sql(pair.primary, f"SELECT pg_terminate_backend(pid) {waiting}"))
        assert ((await first).status_code, await stack.size()) == (503, 1)
        signing = Notary(stack.log.pool, tmp_path / "key").sign()
        async with in_background(send(), signing) as tasks:
            await eventually(lambda: sql(pair.primary, f"SELECT count(*) = 2 {waiting}"), 20)
            assert not list(read_journal(tmp_path / "key"))
            await pair.standby.start()
            assert (await asyncio.gather(*tasks))[0].status_code == 202
