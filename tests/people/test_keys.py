"""A removal ends the person's Kafka keys, or hands them over."""

import gzip
import json
from base64 import b64encode
from datetime import timedelta
from types import SimpleNamespace

import pytest
from aiokafka import ConsumerRecord
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from railcst.access import people, tokens
from railcst.audit.records import from_database, from_file
from railcst.audit.recovery import restore
from railcst.audit.replay import replay
from railcst.events.inbound import KeyChanged, RegisterKey, Reply, SubmitSigned, key_id
from railcst.runtime.runner import catch_up
from railcst_cli import wiring
from railcst_cli.upgrade import end_keys_of_the_removed
from railcst_portal.taking import inbound
from railcst_portal.taking.requests import append_request
from tests.support.data import ROOT
from tests.support.signing import message
from tests.support.stack import Stack, actor

KEY = Ed25519PrivateKey.from_private_bytes(bytes(range(32)))
PUBLIC = b64encode(KEY.public_key().public_bytes_raw()).decode()
KEY_ID = key_id(PUBLIC)


@pytest.fixture
async def holder(office):
    person = await office.list_person("holder", "QM", "Reporter 1")
    await office.do("holder", "/keys/register", public_key=PUBLIC)
    return person


def signed(office, name):
    sent = message(office, KEY, name)
    return ConsumerRecord(
        sent["topic"], 0, 0, 0, 0, None, sent["value"], None, 0, 0, sent["headers"]
    )


async def send(office, name):
    """The replies that the portal itself gives."""
    replies = []

    async def publish(body, *_, **__):
        replies.append(json.loads(body)["data"])

    await inbound.receive(office.context, signed(office, name), SimpleNamespace(publish=publish))
    await office.settle()
    return replies


async def remove(office, person, **query):
    query = {"receipt": True} | query
    return await office.call("administrator", "DELETE", f"/people/{person}", params=query)


async def key_holders(office, days):
    rows = await office.get("/access", on=(office.clock() + timedelta(days)).date())
    return [each["name"] for each in rows if each["key"] == KEY_ID]


async def findings(log):
    found, _ = await replay(from_database(log.pool), wiring.DECIDERS)
    assert found.problems == []
    return found


async def test_a_removal_ends_the_key_and_says_so(office, holder):
    assert await key_holders(office, 2) == ["Reporter 1"]
    said = (await remove(office, holder)).json()
    assert (said["code"], said["keys"]) == ("access.keys_ended", [KEY_ID])
    assert KEY_ID in said["detail"]
    assert [each["status"] for each in await send(office, "1")] == ["refused"]
    assert await office.events(SubmitSigned) == []
    assert (await key_holders(office, 0), await key_holders(office, 2)) == (["Reporter 1"], [])
    await findings(office.log)


async def test_a_key_is_handed_only_to_a_colleague_and_then_acts_in_their_name(office, holder):
    await send(office, "1")
    heir = await office.list_person("heir", "QM", "Reporter 2")
    for wrong in (holder, "nobody", await office.list_person("other", "QN")):
        assert (await remove(office, holder, keys_to=wrong)).status_code == 422
    assert (await remove(office, holder, keys_to="heir@example.org")).json()["handed_to"] == heir
    await office.settle()
    for name in ("1", "2"):  # The first is a repeat, and is not stored again.
        await send(office, name)
    assert [each.actor.person for each in await office.events(SubmitSigned)] == [holder, heir]
    assert [each.data.status for each in await office.events(Reply)] == ["accepted"] * 2
    assert await key_holders(office, 2) == ["Reporter 2"]
    as_released = await remove(office, heir, receipt=False)
    assert (as_released.status_code, as_released.headers["railcst-keys"]) == (204, KEY_ID)
    await office.settle()
    await findings(office.log)


@pytest.mark.parametrize("is_handed_over", [False, True])
async def test_a_message_that_the_portal_had_already_checked_takes_no_step(
    office, holder, is_handed_over, monkeypatch
):
    heir = await office.list_person("heir", "QM", "Reporter 2")

    async def after_the_removal(*arguments, **options):
        await remove(office, holder, **({"keys_to": heir} if is_handed_over else {}))
        return await append_request(*arguments, **options)

    monkeypatch.setattr(inbound, "append_request", after_the_removal)
    await send(office, "1")
    assert [each.data.code for each in await office.events(Reply)] == ["access.key_holder_removed"]
    await findings(office.log)


async def test_keys_end_even_if_intake_has_not_yet_registered_or_handed_them_over(new_context):
    context = await new_context()
    pool, now, by = context.log.pool, context.clock(), actor("administrator")
    async with Stack.open(context) as idle:
        first, second = [await idle.list_person(each, "QM") for each in ("first", "second")]
        held = await tokens.holder(pool, await idle.token("first"), now)
    await append_request(context, held.actor, RegisterKey(public_key=PUBLIC))
    assert (await people.remove(pool, first, now, by, second)).keys == (KEY_ID,)
    assert (await people.remove(pool, second, now, by)).keys == (KEY_ID,)
    await catch_up(context.log, context.deciders, context.clock)
    changes = [each.data for each in await context.log.history(KeyChanged, KEY_ID)]
    assert [(each.person, each.revoked) for each in changes] == [
        (first, False),
        (second, False),
        (second, True),
    ]


async def test_the_console_says_what_became_of_the_keys(office, holder):
    heir = await office.list_person("heir", "QM", "Reporter 2")
    session = await office.session("administrator")
    page = await office.http.get("/people", headers=session["headers"])
    assert f'<option value="{heir}">Hand them to Reporter 2' in page.text
    session["data"] |= {"remove": holder, "keys_to": heir}
    once = (await office.http.post("/people", **session)).headers["set-cookie"].partition(";")[0]
    page = await office.http.get(
        "/people", headers={"cookie": f"{session['headers']['cookie']}; {once}"}
    )
    assert "now belong to" in page.text and KEY_ID in page.text


async def test_a_released_log_names_the_steps_of_removed_people_and_loses_their_keys(
    new_context, tmp_path
):
    context, file = await new_context(), tmp_path / "log"
    file.write_bytes(gzip.decompress((ROOT / "tests/frozen/log-2-faults.jsonl.gz").read_bytes()))
    await restore(context.log, from_file(file), wiring.DECIDERS, context.clock)
    assert [each.data.revoked for each in await context.log.latest(KeyChanged)] == [False]
    assert await wiring.bring_up_to_date(context)
    assert [each.data.revoked for each in await context.log.latest(KeyChanged)] == [True]
    assert not await end_keys_of_the_removed(context)
    notes = (await findings(context.log)).notes
    for position in (183, 216):
        assert any(f"event {position})" in each and "removed" in each for each in notes)
