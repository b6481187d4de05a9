"""Submissions over Kafka."""

import asyncio
import json
import subprocess
import sys
from base64 import b64decode, b64encode

import pytest
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from aiokafka.producer import message_accumulator
from aiokafka.record.default_records import _DefaultRecordBatchBuilderPy
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from railcst.events.inbound import SubmitSigned, is_signed
from railcst.messaging.kafka import client_options
from railcst_portal.taking import inbound
from tests.support.data import ROOT
from tests.support.signing import (
    VECTORS,
    message,
    messages_taken,
    registered_key,
    signed_headers,
    write_keys,
)
from tests.support.stack import eventually

TABLE = "state,year,accidents\nQM,2020,5\n"


@pytest.fixture
async def key(stack):
    return await registered_key(stack)


async def test_the_example_submitter_gets_its_receipt(stack, key, tmp_path):
    settings, (pem, _), table = (
        stack.context.settings,
        write_keys(tmp_path, key),
        tmp_path / "r.csv",
    )
    table.write_text(TABLE)
    program = ROOT / "examples/submit_over_kafka.py"
    command = [
        sys.executable,
        program,
        settings.kafka_servers[0],
        pem,
        table,
        settings.topic_prefix,
    ]
    reply = json.loads(await asyncio.to_thread(subprocess.check_output, command))
    receipt = await stack.get(f"/requests/{reply['request']}", "QM")
    assert (reply["status"], receipt["actor"]["state"]) == ("accepted", "QM")
    assert receipt["changes"] == [{"stream": "return/QM/2020", "version": 1}]


async def test_each_message_gets_a_reply_and_only_a_signed_one_enters_the_log(stack, key):
    settings, (known,) = stack.context.settings, await stack.get("/keys")
    topic, options = settings.topic("inbound"), client_options(settings)
    replies = AIOKafkaConsumer(settings.topic("replies"), auto_offset_reset="earliest", **options)

    async def send(name, text=TABLE, signer=key, value=None, signed_topic=topic):
        value = value or json.dumps({"id": name, "files": [{"name": "r", "text": text}]}).encode()
        signature = b64encode(signer.sign(signed_topic.encode() + b"\n" + value))
        headers = [("railcst-key", known["key_id"].encode()), ("railcst-signature", signature)]
        await producer.send_and_wait(topic, value, b"QM", headers=headers)
        reply = json.loads((await asyncio.wait_for(replies.getone(), 60)).value)["data"]
        assert reply["message_id"] == name
        return f"{reply['status']}: {reply['detail']}"

    async with AIOKafkaProducer(**options) as producer, replies:
        assert await send("1") == await send("1") == await send("1")
        assert (await send("1")).startswith("accepted: returns: 1 new")
        assert "already used" in await send("1", TABLE.replace("5", "6"))
        negative = await send("2", TABLE.replace("5", "-777"))
        assert "refused: r: row 2" in negative and "777" not in negative  # All may read replies.
        assert "cannot submit for QN" in await send("3", TABLE.replace("QM", "QN"))
        assert "does not fit" in await send("4", signer=Ed25519PrivateKey.generate())
        assert "does not fit" in await send("5", signed_topic="another.inbound")
        assert "Invalid JSON" in await send(None, value=b"\xff\0")
        await stack.refused(403, "QN", "/keys/revoke", key_id=known["key_id"], reason="x")
        await stack.do("agency", "/keys/revoke", key_id=known["key_id"], reason="lost")
        assert "revoked" in await send("6")
    assert [each.data.message_id for each in await stack.events(SubmitSigned)] == ["1", "2", "3"]
    assert len(await eventually(lambda: stack.get("/parked"))) == 3


@pytest.mark.parametrize("vector", VECTORS)
def test_the_example_and_the_portal_agree_with_the_signature_vectors(vector):
    key = Ed25519PrivateKey.from_private_bytes(bytes.fromhex(vector["private_key_hex"]))
    value = b64decode(vector["value_base64"])
    assert signed_headers(key, vector["topic"], value) == {
        "railcst-key": vector["key_id"].encode(),
        "railcst-signature": vector["signature"].encode(),
    }
    assert is_signed(vector["public_key"], vector["signature"], vector["topic"], value)
    assert not is_signed(vector["public_key"], vector["signature"], vector["topic"], value + b" ")


async def test_a_message_of_any_codec_is_taken(stack, key):
    codecs = ["gzip", "snappy", "lz4", "zstd"]
    for codec in codecs:
        options = client_options(stack.context.settings)
        async with AIOKafkaProducer(compression_type=codec, **options) as producer:
            await producer.send_and_wait(**message(stack, key, codec))

    async def all_taken():
        return await messages_taken(stack) == codecs

    await eventually(all_taken)


async def test_a_record_that_cannot_be_read_is_seen_parked_and_passed(stack, key, monkeypatch):
    options, parking = client_options(stack.context.settings), asyncio.Event()
    (portal,) = (each for each in stack.services if each.name == "portal")
    park = portal.partitions._park

    async def park_when_told(cause, origin):
        await parking.wait()
        await park(cause, origin)

    monkeypatch.setattr(portal.partitions, "_park", park_when_told)
    # This builder lets a header's name be other than UTF-8, which aiokafka cannot read.
    monkeypatch.setattr(
        message_accumulator, "DefaultRecordBatchBuilder", _DefaultRecordBatchBuilderPy
    )
    async with AIOKafkaProducer(**options) as producer:
        batch, topic = producer.create_batch(), stack.context.settings.topic("inbound")
        batch.append(key=b"QM", value=b"", timestamp=None, headers=[(NotUtf8("x"), b"")])
        await producer.partitions_for(topic)
        await (await producer.send_batch(batch, topic, partition=0))
        await producer.send_and_wait(**message(stack, key, "behind it"), partition=0)
    await eventually(lambda: stack.metric("inbound_lag_messages"))
    parking.set()
    assert await eventually(lambda: messages_taken(stack)) == ["behind it"]
    assert "cannot be read" in (await stack.get("/parked"))[0]["error"]


class NotUtf8(str):
    def encode(self, *_):
        return b"\xff"


async def test_a_message_that_breaks_the_portal_holds_up_no_other(stack, key, monkeypatch):
    take = inbound._take

    async def breaking(context, record, signer):
        assert b"poison" not in record.value
        return await take(context, record, signer)

    monkeypatch.setattr(inbound, "_take", breaking)
    async with AIOKafkaProducer(**client_options(stack.context.settings)) as producer:
        for name in ("poison", "sound"):
            await producer.send_and_wait(**message(stack, key, name))
    assert await eventually(lambda: messages_taken(stack)) == ["sound"]
    assert "cannot be handled" in (await stack.get("/parked"))[0]["error"]
