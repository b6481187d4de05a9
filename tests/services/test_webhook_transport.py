"""Private CAs, proxies, and when a delivery is tried again."""

from contextlib import asynccontextmanager
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from railcst_notifier.backoff import LONGEST_PAUSE, asked_pause, pause_after
from railcst_notifier.webhook_sender import WebhookSender
from tests.support.certificates import Certificates
from tests.support.endpoints import endpoint
from tests.support.stack import Stack, eventually, in_background, pumping


@asynccontextmanager
async def first_delivery(new_context, url, **settings):
    context = await new_context(webhook_allow="127.0.0.1", **settings)
    async with pumping(context), Stack.open(context) as stack:
        await stack.load_example()
        made = await stack.call("agency", "POST", "/webhooks", json={"url": url, "after": 0})
        async with in_background(WebhookSender(context).run()):
            found = await eventually(lambda: stack.get(f"/webhooks/{made.json()['id']}/deliveries"))
            yield stack, found[0]


@pytest.mark.parametrize("trusted", [True, False])
async def test_a_private_ca_is_trusted_only_if_it_is_named(new_context, tmp_path, trusted):
    certificates = Certificates.make(tmp_path)
    settings = {"webhook_ca_file": certificates.ca} if trusted else {}
    async with (
        endpoint(204, tls=certificates.serving) as hook,
        first_delivery(new_context, hook.url, **settings) as (_, delivery),
    ):
        assert bool(hook.received) == trusted
        assert ("RAILCST_WEBHOOK_CA_FILE" in delivery["error"]) != trusted


async def test_deliveries_go_through_the_proxy(new_context):
    async with (
        endpoint(204) as hook,
        endpoint(204) as proxy,
        first_delivery(new_context, hook.url, webhook_proxy=proxy.url.removesuffix("/hook")),
    ):
        assert (proxy.request_lines[0], hook.received) == (f"post {hook.url} http/1.1", [])


async def test_retry_after_is_honoured(new_context):
    async with (
        endpoint(429, header="retry-after: 3000") as hook,
        first_delivery(new_context, hook.url) as (stack, _),
    ):
        assert await stack.log.pool.fetchval("SELECT not_before - now() FROM webhooks") > timedelta(
            seconds=2900
        )


def test_pauses_double_are_spread_and_have_a_limit():
    pauses = {pause_after(3, 5) for _ in range(50)}
    assert len(pauses) > 1 and all(20 <= each <= 25 for each in pauses)
    assert pause_after(1, 5, asked_pause("9" * 400)) <= LONGEST_PAUSE * 1.25
    assert 90 < asked_pause(format_datetime(datetime.now(UTC) + timedelta(seconds=100))) <= 100
    assert asked_pause("soon") == 0
