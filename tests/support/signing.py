"""An authority's key, and its messages for the inbound topic."""

import json
from base64 import b64encode
from importlib import import_module

from cryptography.hazmat.primitives import serialization as pem
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from railcst.events.inbound import SubmitSigned
from tests.support.data import ROOT

VECTORS = json.loads((ROOT / "examples/signature-vectors.json").read_text())["vectors"]
signed_headers = import_module("examples.submit_over_kafka").signed_headers


def write_keys(folder, key=None):
    key, paths = key or Ed25519PrivateKey.generate(), (folder / "key.pem", folder / "public.pem")
    paths[0].write_bytes(
        key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, pem.NoEncryption())
    )
    paths[1].write_bytes(
        key.public_key().public_bytes(pem.Encoding.PEM, pem.PublicFormat.SubjectPublicKeyInfo)
    )
    return paths


async def registered_key(stack):
    key = Ed25519PrivateKey.generate()
    public = b64encode(key.public_key().public_bytes_raw()).decode()
    await stack.do("QM", "/keys/register", public_key=public)
    return key


def message(stack, key, name, accidents=5):
    """The arguments of a producer's `send`. Long enough to be worth compressing."""
    topic, text = (
        stack.context.settings.topic("inbound"),
        f"state,year,accidents\nQM,2020,{accidents}\n",
    )
    value = json.dumps({"id": name, "files": [{"name": "r", "text": text + "\n" * 500}]}).encode()
    return {
        "topic": topic,
        "value": value,
        "key": b"QM",
        "headers": [*signed_headers(key, topic, value).items()],
    }


async def messages_taken(stack):
    return [each.data.message_id for each in await stack.events(SubmitSigned)]
