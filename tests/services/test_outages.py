"""Servers that go away and come back. These have embedded servers of their own."""

import asyncio
import signal

import pytest

from railcst.settings import Settings
from railcst_cli import wiring
from railcst_cli.embedded.broker import Broker
from railcst_cli.embedded.postgres import Postgres
from tests.support.stack import Stack, eventually, services

TABLE = "state,year,accidents\nQM,2020,{}\n"


@pytest.fixture
async def own(tmp_path):
    database, broker = Postgres(tmp_path), Broker(tmp_path)
    try:
        await asyncio.gather(database.start(), broker.start())
        waits = {"resend_seconds": 1, "direct_read_seconds": 60}
        settings = Settings(database_url=database.url, port=0, **waits, **broker.settings)
        async with wiring.open_context(settings) as context:
            await wiring.bring_up_to_date(context)
            async with (
                services(context, wiring.SERVICES) as started,
                Stack.open(context, started) as stack,
            ):
                await stack.submit(TABLE.format(1))
                yield stack, database, broker
    finally:
        database.stop()
        broker.stop()


async def test_submissions_are_taken_without_the_broker_and_the_producer_recovers(own):
    stack, _, broker = own
    broker.stop()
    response = await stack.post("agency", "/submissions", {"r": TABLE.format(2)}, wait=0)
    assert (response.status_code, response.json()["status"]) == (202, "pending")

    async def unready():
        return (await stack.health("/readyz")).status_code == 503

    await eventually(unready)
    assert 'railcst_lag_events{service="intake"} 1.0' in (await stack.health("/metrics")).text
    assert (await stack.http.get("/readyz")).status_code == 200
    await broker.start()
    await stack.settle()
    assert (await stack.get("/returns"))[0]["figures"] == {"accidents": "2"}


async def test_without_the_database_the_api_says_503_and_then_recovers(own):
    stack, database, _ = own
    database.stop(signal.SIGKILL)
    for method, path in (("GET", "/returns"), ("POST", "/submissions")):
        response = await stack.call("agency", method, path, content=TABLE.format(2))
        assert (response.status_code, response.json()["status"]) == (503, 503)
    assert [(await stack.http.get(p)).status_code for p in ("/healthz", "/readyz")] == [200, 503]
    assert "railcst_database_up 0.0" in (await stack.health("/metrics")).text
    await database.start()
    assert (await stack.submit(TABLE.format(3)))["changes"][0]["version"] == 2
