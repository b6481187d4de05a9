"""The topic, the feed and webhooks."""

import asyncio
import json
import os
import sys

import httpx
import jsonschema
import pytest
from aiokafka import AIOKafkaConsumer

from railcst.access import tokens
from railcst.events.asyncapi import asyncapi
from railcst.formats.errors import BadValueError
from railcst.messaging.destinations import check_destination
from railcst.messaging.kafka import client_options
from railcst_cli.embedded.server import free_port
from railcst_notifier.webhook_sender import WebhookSender
from tests.support.data import ROOT
from tests.support.endpoints import endpoint
from tests.support.processes import started
from tests.support.stack import eventually, in_background


@pytest.fixture
async def context(new_context):
    return await new_context(
        webhook_allow="127.0.0.1",
        webhook_retry_seconds=0.02,
        webhook_timeout_seconds=300,
        webhook_attempts=6,
    )


async def subscribe(stack, url, who="consumer"):
    response = await stack.call(who, "POST", "/webhooks", json={"url": url, "after": 0})
    assert response.status_code == 201, response.text
    return response.json()


async def feed(stack, who="consumer", **query):
    return [e["event"] for e in (await stack.get("/notifications", who, **query))["notifications"]]


async def test_the_topic_has_the_feed_s_events_and_they_fit_the_asyncapi_document(stack):
    await stack.do("agency", "/rules", private_request_notices=False, reason="All types")
    await stack.load_example()
    edition = await stack.do("agency", "/assessments/publish", year=2026, provisional=True)
    await stack.do("agency", "/retractions", request=edition["id"], reason="A slip")
    events, settings, document = await feed(stack), stack.context.settings, asyncapi()
    messages = {m["name"]: m for m in document["channels"]["notifications"]["messages"].values()}
    assert {event["type"] for event in events} == messages.keys()
    for event in events:
        jsonschema.validate(event, messages[event["type"]]["payload"] | document)
    topic, options = settings.topic("notifications"), client_options(settings)
    async with AIOKafkaConsumer(topic, auto_offset_reset="earliest", **options) as consumer:
        got = {}
        while len(got) < len(events):
            event = json.loads((await asyncio.wait_for(consumer.getone(), 60)).value)
            got[event["id"]] = event
    assert got == {event["id"]: event for event in events}


async def test_the_feed_resumes_anywhere_and_shows_an_authority_only_its_own(office):
    await office.load_example(2026)
    whole, first = await feed(office), await office.get("/notifications", "consumer", limit=2)
    assert await feed(office, after=first["next"]) == whole[2:]
    assert [event["data"]["about"] for event in await feed(office, "QO")] == [
        "edition/2026",
        "case/QO-2026-employees",
    ]


async def test_the_example_consumer_verifies_webhooks(office):
    port, program = free_port(), (sys.executable, ROOT / "examples/receive_webhooks.py")
    hook = await subscribe(office, f"http://127.0.0.1:{port}/")
    with started(port, program=program, env=os.environ | {"WEBHOOK_SECRET": hook["secret"]}) as it:
        async with httpx.AsyncClient(transport=httpx.AsyncHTTPTransport(retries=8)) as http:
            assert (await http.post(hook["url"], content=b"{}")).status_code == 401
        await office.load_example(2026)  # Only now: on Kafka the notifier is already sending.
        async with in_background(WebhookSender(office.context).run()):
            for event in await feed(office):
                line = await asyncio.wait_for(asyncio.to_thread(it.stdout.readline), 60)
                assert line.split() == [event["type"], event["data"]["about"]]


async def test_a_hanging_endpoint_delays_no_other_and_failures_are_retried_in_order(office):
    await office.load_example(2026)
    events = await feed(office)
    async with endpoint(None) as hanging, endpoint(500, 307, 204) as flaky:
        await subscribe(office, hanging.url)
        hook = await subscribe(office, flaky.url)
        path = f"/webhooks/{hook['id']}/deliveries"

        async def all_recorded():
            return len(found := await office.get(path, "consumer")) == len(events) + 2 and found

        async with in_background(*(WebhookSender(office.context).run() for _ in range(2))):
            history = await eventually(all_recorded)
    assert flaky.received == [events[0], events[0], *events]
    assert hanging.received == events[:1]
    assert [(d["attempt"], d["status"], d["outcome"]) for d in history[:-4:-1]] == [
        (1, 500, "failed"),
        (2, 307, "failed"),
        (3, 204, "delivered"),
    ]
    assert (await office.call("QM", "GET", path)).status_code == 404


async def test_deliveries_give_up_and_end_with_the_token_or_at_410(office):
    async with endpoint(204) as revoked, endpoint(410) as gone, endpoint(500) as broken:
        await subscribe(office, revoked.url, "QM")
        holder = await tokens.holder(office.log.pool, await office.token("QM"), office.clock())
        await tokens.revoke(office.log.pool, holder.token, office.clock())
        await office.load_example(2026)  # Only now: on Kafka the notifier is already sending.
        await subscribe(office, gone.url)
        await subscribe(office, broken.url)
        async with in_background(WebhookSender(office.context).run()):
            await eventually(lambda: gone.received and len(broken.received) > 6)
    assert (len(revoked.received), len(gone.received)) == (0, 1)
    assert broken.received[5] == broken.received[0] != broken.received[6]


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://a.example/in/x", True),
        ("https://A.example:443/in", True),
        ("http://b.example:81/", True),
        ("http://b.example/", False),
        ("http://a.example/in", False),
        ("https://a.example:444/in", False),
        ("https://a.example/inside", False),
        ("https://a.example/in/%2e%2e/x", False),
        ("https://a.example.c.example/in", False),
        ("https://a.example@c.example/in", False),
        ("file:///in", False),
        ("\0", False),
    ],
)
def test_only_the_operator_s_destinations_are_allowed(url, allowed):
    allow = ["https://a.example/in/", "b.example:81"]
    if allowed:
        assert check_destination(url, allow).host in ("a.example", "b.example")
    else:
        with pytest.raises(BadValueError):
            check_destination(url, allow)
