"""The Java example, on the official client."""

import asyncio
import json
import subprocess
from base64 import b64decode

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from tests.support.apache_kafka import write_properties
from tests.support.maven import EXAMPLE, java
from tests.support.processes import started
from tests.support.signing import VECTORS, registered_key, write_keys


def properties(stack, folder, more):
    settings = stack.context.settings
    values = {
        "bootstrap.servers": settings.kafka_servers[0],
        "railcst.topic.prefix": settings.topic_prefix,
    }
    return write_properties(folder / "client.properties", values | more)


@pytest.mark.parametrize("vector", VECTORS)
def test_it_agrees_with_the_signature_vectors(vector, tmp_path):
    key = Ed25519PrivateKey.from_private_bytes(bytes.fromhex(vector["private_key_hex"]))
    (value := tmp_path / "value").write_bytes(b64decode(vector["value_base64"]))
    command = [*java(EXAMPLE, "example.Signer"), *write_keys(tmp_path, key), vector["topic"], value]
    printed = subprocess.check_output(command, text=True)
    assert printed.split() == [vector["key_id"], vector["signature"]]


async def test_it_submits_with_every_codec_and_in_a_transaction(stack, tmp_path):
    keys, table = write_keys(tmp_path, await registered_key(stack)), tmp_path / "r.csv"
    ways = [{"compression.type": codec} for codec in ("none", "gzip", "snappy", "lz4", "zstd")]
    ways.append({"compression.type": "zstd", "transactional.id": stack.context.settings.topic("t")})
    for accidents, way in enumerate(ways, 1):
        table.write_text(f"state,year,accidents\nQM,2020,{accidents}\n")
        command = [*java(EXAMPLE, "example.Submit"), properties(stack, tmp_path, way), *keys, table]
        reply = json.loads(await asyncio.to_thread(subprocess.check_output, command))
        assert reply["status"] == "accepted"
        assert (await stack.get("/returns"))[0]["figures"] == {"accidents": str(accidents)}


async def test_it_consumes_the_notices(stack, tmp_path):
    await stack.load_example(2026)
    feed = (await stack.get("/notifications", "consumer"))["notifications"]
    group = properties(stack, tmp_path, {"group.id": stack.context.settings.topic("java")})
    with started(group, program=java(EXAMPLE, "example.Notices")) as process:
        async with asyncio.timeout(60):
            lines = [await asyncio.to_thread(process.stdout.readline) for _ in feed]
    assert len(feed) > 1
    assert {json.loads(line)["id"] for line in lines} == {each["event"]["id"] for each in feed}
