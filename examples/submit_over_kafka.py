"""Sends a file to railcst's inbound topic, and prints the reply. Needs aiokafka and cryptography.

python submit_over_kafka.py BROKER PRIVATE_KEY.pem FILE [TOPIC_PREFIX]

For TLS and SCRAM, set KAFKA_USERNAME and KAFKA_PASSWORD, and KAFKA_CA_FILE for a private CA.
"""

import asyncio
import hashlib
import json
import os
import ssl
import sys
import uuid
from base64 import b64encode
from pathlib import Path
from typing import Any

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import load_pem_private_key


def signed_headers(key: Ed25519PrivateKey, topic: str, value: bytes) -> dict[str, bytes]:
    key_id = hashlib.sha256(key.public_key().public_bytes_raw()).hexdigest()[:16]
    signature = key.sign(topic.encode() + b"\n" + value)
    return {"railcst-key": key_id.encode(), "railcst-signature": b64encode(signature)}


def connection(broker: str) -> dict[str, Any]:
    if "KAFKA_USERNAME" not in os.environ:
        return {"bootstrap_servers": broker}
    return {
        "bootstrap_servers": broker,
        "security_protocol": "SASL_SSL",
        "ssl_context": ssl.create_default_context(cafile=os.environ.get("KAFKA_CA_FILE")),
        "sasl_mechanism": "SCRAM-SHA-512",
        "sasl_plain_username": os.environ["KAFKA_USERNAME"],
        "sasl_plain_password": os.environ["KAFKA_PASSWORD"],
    }


async def submit(broker: str, key_file: str, file: str, prefix: str = "railcst") -> int:
    key = load_pem_private_key(Path(key_file).read_bytes(), None)
    assert isinstance(key, Ed25519PrivateKey)
    # Keep the id when you send a message again: it is then stored only once.
    message_id, topic = str(uuid.uuid4()), f"{prefix}.inbound"
    attached = {"name": Path(file).name, "base64": b64encode(Path(file).read_bytes()).decode()}
    value = json.dumps({"id": message_id, "files": [attached]}).encode()
    headers = signed_headers(key, topic, value)

    async with AIOKafkaProducer(**connection(broker)) as producer:
        # One Kafka key for all of a sender's messages keeps them in order.
        await producer.send_and_wait(
            topic, value, headers["railcst-key"], headers=[*headers.items()]
        )
    replies = AIOKafkaConsumer(
        f"{prefix}.replies", auto_offset_reset="earliest", **connection(broker)
    )
    async with replies, asyncio.timeout(120):
        while True:
            reply = json.loads((await replies.getone()).value)["data"]
            if reply["message_id"] == message_id:
                print(json.dumps(reply, indent=2))
                return 0 if reply["status"] == "accepted" else 2


if __name__ == "__main__":
    sys.exit(asyncio.run(submit(*sys.argv[1:])))
