"""What happens when handlers fail and messages go astray, over the real broker."""

import asyncio

import pytest
from aiokafka import AIOKafkaProducer

from railcst.events.returns import IndicatorsComputed
from railcst.messaging.kafka import client_options
from railcst_cli import wiring
from railcst_indicators.decider import Indicators
from tests.support.stack import Stack, eventually, services


def table(*states):
    return "state,year,accidents\n" + "".join(f"{state},2020,5\n" for state in states)


def failing(monkeypatch, fails):
    react = Indicators.react

    def unreliable(self, ledger, events):
        if any(event.key == "QN" for event in events) and fails():
            raise RuntimeError("a fault in the handler")
        return react(self, ledger, events)

    monkeypatch.setattr(Indicators, "react", unreliable)


async def computed(stack):
    return sorted(each.data.state for each in await stack.events(IndicatorsComputed))


async def test_a_later_success_never_acknowledges_past_a_failed_message(stack, monkeypatch):
    faults = iter([True] * 3)
    failing(monkeypatch, lambda: next(faults, False))
    await stack.submit(table("QM", "QN", "QO"))
    assert next(faults, None) is None
    assert (await computed(stack), await stack.get("/parked")) == (["QM", "QN", "QO"], [])


async def test_a_hopeless_message_is_parked_blocks_no_other_and_can_be_retried(stack, monkeypatch):
    failing(monkeypatch, lambda: True)
    await stack.submit(table("QM", "QN", "QO"))
    (parked,) = await stack.get("/parked")
    assert "a fault in the handler" in parked["error"]
    assert await computed(stack) == ["QM", "QO"]
    assert not (await stack.get("/status"))["settled"]
    assert "is parked at indicators" in await stack.refused(
        409, "agency", "/assessments/publish", year=2022
    )
    monkeypatch.undo()
    assert (await stack.call("agency", "POST", f"/parked/{parked['id']}/retry")).status_code == 200
    assert (await stack.settle()).settled
    assert await computed(stack) == ["QM", "QN", "QO"]


async def test_garbage_on_a_topic_is_parked(stack):
    settings = stack.context.settings
    async with AIOKafkaProducer(**client_options(settings)) as producer:
        for value, headers in ((b"\xff\0", [("railcst-id", b"\xff")]), (b"x" * 900_000, [])):
            await producer.send_and_wait(settings.topic("returns"), value, b"QM", headers=headers)
    await stack.submit(table("QM"))
    assert [each["position"] for each in await stack.get("/parked")] == [None, None]
    assert await computed(stack) == ["QM"]


@pytest.mark.slow
async def test_shutdown_under_load_does_not_hang(context):
    async with Stack.open(context) as stack:
        before = asyncio.all_tasks()
        async with services(context, wiring.SERVICES):
            for year in range(1990, 2020):
                many = table(*(f"Q{letter}" for letter in "MNOPQRSTUVWXYZ")).replace(
                    "2020", str(year)
                )
                await stack.post("agency", "/submissions", {"r": many}, wait=0)
            await eventually(lambda: computed(stack))
        left = {task.get_coro().__qualname__ for task in asyncio.all_tasks() - before}
        assert left <= {"AppendListener._listen"}
        async with services(context, wiring.ALL_BUT_PORTAL):
            await stack.settle()
        assert len(await computed(stack)) == 30 * 14


async def test_a_service_reads_from_the_log_what_the_broker_never_brings(new_context):
    context = await new_context(direct_read_seconds=0.1, resend_seconds=0.1)
    async with Stack.open(context) as stack, services(context, ["intake"]):  # With no relay.
        for state in ("QM", "QN"):  # It reads the log at its start anyway.
            asked = await stack.post("agency", "/submissions", {"r": table(state)}, wait=60)
            assert asked.json()["status"] == "accepted"


async def test_the_broker_alone_carries_a_step_through(new_context):
    context = await new_context(direct_read_seconds=3600)
    async with Stack.open(context) as stack, services(context, wiring.ALL_BUT_PORTAL):
        for state in ("QM", "QN"):
            await stack.submit(table(state))
        assert await computed(stack) == ["QM", "QN"]
