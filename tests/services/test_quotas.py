"""Past a limit comes a quick 429, and nobody else is touched."""

import asyncio
from contextlib import asynccontextmanager
from types import SimpleNamespace

import pytest
from aiokafka import ConsumerRecord

from railcst import workers
from railcst.access import quotas
from railcst.runtime import progress
from railcst_cli import client
from railcst_portal.queries import reports
from railcst_portal.taking.inbound import receive
from tests.support.stack import Stack, eventually, in_background, pumping

TABLE = "state,year,accidents\nQM,2020,5\n"


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Stands still, so that no allowance fills again between two steps of a test."""
    held = SimpleNamespace(seconds=0, monotonic=lambda: held.seconds)
    monkeypatch.setattr(quotas, "time", held)
    return held


@asynccontextmanager
async def limited(new_context, **limits):
    context = await new_context(**limits)
    async with pumping(context), Stack.open(context) as stack:
        yield stack


def assert_refused(response, limit):
    assert (response.status_code, limit in response.text) == (429, True)
    assert int(response.headers["retry-after"]) >= 1


async def test_requests_are_counted_for_each_holder_and_the_command_waits(
    new_context, monkeypatch, clock
):
    said = []

    def wait(note):
        said.append(note)
        clock.seconds += 1

    async with limited(new_context, requests_per_minute=60) as stack:
        page = await stack.session("QM")
        while (response := await stack.call("QM", "GET", "/me")).is_success:
            pass
        assert_refused(response, "60 requests a minute")
        assert_refused(await stack.http.get("/", headers=page["headers"]), "60 requests")
        assert await stack.get("/me", "QN")
        monkeypatch.setattr(client, "tell", wait)
        stack.http.headers["Authorization"] = f"Bearer {await stack.token('QM')}"
        assert (await client.Client(stack.http).get("/me"))["state"] == "QM"
        assert ["waits 1 seconds" in note for note in said] == [True]


async def test_stored_bytes_are_limited_and_nothing_past_the_limit_is_stored(new_context):
    async with limited(new_context, stored_megabytes_per_day=0.01) as stack:
        await stack.submit(TABLE + "\n" * 6000, "QM")
        size = await stack.size()
        assert_refused(
            await stack.post("QM", "/submissions", {"r": TABLE + "\n" * 6001}), "0.01 MB"
        )
        assert await stack.size() == size
        await stack.submit(TABLE, "QM")


async def test_failed_sign_ins_are_limited_and_lock_nobody_out(new_context):
    async with limited(new_context, failed_sign_ins_per_minute=2) as stack:
        wrong = {"Authorization": "Bearer wrong"}
        assert (await stack.call(None, "GET", "/me", wrong)).status_code == 401
        assert (await stack.http.get("/sign-in?token=wrong")).status_code == 401
        assert_refused(await stack.call(None, "GET", "/me", wrong), "2 failed sign-ins")
        assert_refused(await stack.http.get("/sign-in?token=wrong"), "2 failed sign-ins")
        assert await stack.get("/me")


async def test_unsigned_messages_past_the_limit_are_dropped(new_context):
    class Broker(list):
        async def publish(self, body, *_, **__):
            self.append(body)

    context, replies = await new_context(unsigned_per_minute=3), Broker()
    for offset in range(10):
        await receive(
            context, ConsumerRecord("t", 0, offset, 0, 0, None, b"{}", None, 0, 0, []), replies
        )
    assert len(replies) == len(await progress.parked(context.log.pool)) == 3


@pytest.mark.parametrize("path", ["chance/2026?seed=", "what-if/2026?figure=QO:2024:accidents="])
async def test_heavy_requests_in_flight_are_limited(new_context, monkeypatch, path):
    begun, may_end, run = [], asyncio.Event(), workers.HEAVY.run

    async def held(*arguments):
        begun.append(arguments)
        await may_end.wait()
        return await run(*arguments)

    monkeypatch.setattr(workers.HEAVY, "run", held)
    async with limited(new_context, heavy_in_flight=2) as stack:
        await stack.load_example()
        await stack.token("QO")

        def ask(number, who="QO"):
            return stack.call(who, "GET", f"/advice/{path}{number}")

        async with in_background(ask(1), ask(2), ask(3, "agency")) as asked:
            await eventually(lambda: len(begun) == 3)
            assert_refused(await ask(4), "2 heavy requests")
            assert await stack.get("/returns", "QO")
            may_end.set()
            assert {each.status_code for each in await asyncio.gather(*asked)} == {200}
        assert (await ask(4)).status_code == 200


async def test_downloads_that_begin_in_one_instant_use_the_quota_once(new_context, monkeypatch):
    together, run_shared = asyncio.Barrier(3), reports.run_shared

    async def at_once(*arguments, **options):
        await together.wait()
        return await run_shared(*arguments, **options)

    monkeypatch.setattr(reports, "run_shared", at_once)
    async with limited(new_context, heavy_in_flight=1) as stack:
        await stack.load_example(2026)
        asked = (stack.call("agency", "GET", "/assessments/2026/report.html") for _ in range(3))
        assert [each.status_code for each in await asyncio.gather(*asked)] == [200] * 3
