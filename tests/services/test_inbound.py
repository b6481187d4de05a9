"""Submissions over Kafka."""

import asyncio
import json
import subprocess
import sys
from base64 import b64encode

import pytest
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from railcst.events.inbound import SubmitSigned
from railcst.messaging.kafka import client_options
from tests.support.data import ROOT
from tests.support.stack import eventually

TABLE = "state,year,accidents\nQM,2020,5\n"


@pytest.fixture
async def key(stack):
    key = Ed25519PrivateKey.generate()
    public = b64encode(key.public_key().public_bytes_raw()).decode()
    await stack.do("QM", "/keys/register", public_key=public)
    return key


async def test_the_example_submitter_gets_its_receipt(stack, key, tmp_path):
    settings, pem, table = stack.context.settings, tmp_path / "key.pem", tmp_path / "r.csv"
    pem.write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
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
