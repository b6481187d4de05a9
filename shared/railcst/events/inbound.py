"""Submissions over Kafka: the keys that sign them, the message, and its reply."""

import hashlib
from base64 import b64decode, b64encode
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field, StringConstraints, model_validator

from railcst.formats import File, ReadOptions, Remark
from railcst.steps import Ask, Step
from railcst.text import say
from railcst.text.models import WordedModel, Words

from .base import Fact, FileRef, Model, Reason, Role, State, Text
from .returns import IntakeRequest, Submit

INBOUND = "inbound"
KEY_HEADER, SIGNATURE_HEADER = "railcst-key", "railcst-signature"
KeyId = Annotated[str, StringConstraints(pattern="^[0-9a-f]{16}$")]


def _public_key(text: str) -> str:
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
    from cryptography.hazmat.primitives.serialization import load_pem_public_key

    try:
        if "-----" in text:
            key = load_pem_public_key(text.encode())
        else:
            key = Ed25519PublicKey.from_public_bytes(b64decode(text.strip(), validate=True))
        if isinstance(key, Ed25519PublicKey):
            return b64encode(key.public_bytes_raw()).decode()
    except (ValueError, UnsupportedAlgorithm):
        pass
    raise ValueError(say("steps.no_public_key"))


def key_id(public_key: str) -> str:
    return hashlib.sha256(b64decode(public_key)).hexdigest()[:16]


def by_key(name: str) -> str:
    """Ends the holder's name in a step that came by their key."""
    return f", by key {name}"


def is_signed(public_key: str, signature: str, topic: str, message: bytes) -> bool:
    """The topic is signed too, so that a message for a test system does not count here."""
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    try:
        key = Ed25519PublicKey.from_public_bytes(b64decode(public_key))
        key.verify(b64decode(signature, validate=True), topic.encode() + b"\n" + message)
    except (InvalidSignature, ValueError):
        return False
    return True


class RegisterKey(IntakeRequest, kind="key.registration-requested.v1"):
    """Register the public key that signs a state's messages on the inbound topic."""

    roles = (Role.AUTHORITY,)
    step = Step("/keys/register", "keys register")

    public_key: Annotated[Text, AfterValidator(_public_key)]


class RevokeKey(IntakeRequest, kind="key.revocation-requested.v1"):
    """Revoke a key for good."""

    step = Step("/keys/revoke", "keys revoke")

    key_id: Annotated[KeyId, Ask("Key", argument=True)]
    reason: Reason


class PassKeys(IntakeRequest, kind="key.passing-requested.v1"):
    """End the keys of a person who has been removed, or hand them over. The removal asks this."""

    roles = (Role.ADMINISTRATOR,)

    person: str
    key_ids: tuple[KeyId, ...]
    to: str | None = None
    """The id of the person who holds them from now on. Without it, they are revoked."""


class KeyChanged(Fact, kind="key.changed.v1"):
    """A state's signing key: registered, handed over or revoked."""

    family = "key"
    topic = "keys"

    key_id: str
    state: State
    public_key: str
    holder: str
    revoked: bool = False
    person: str | None = None
    """The holder's id, if they are listed. Earlier releases left it to their token's record."""

    @property
    def path(self) -> tuple[object, ...]:
        return (self.key_id,)


class InboundFile(Model):
    model_config = ConfigDict(extra="forbid")

    name: str
    text: str | None = None
    base64: str | None = None

    @model_validator(mode="after")
    def _has_content(self) -> Self:
        if (self.text is None) == (self.base64 is None):
            raise ValueError(say("steps.text_or_base64"))
        b64decode(self.base64 or "", validate=True)
        return self

    @property
    def file(self) -> File:
        return File(self.name, self.text.encode() if self.text else b64decode(self.base64 or ""))


class InboundMessage(Model):
    """Returns or accidents from an authority. The same id again is stored only once."""

    model_config = ConfigDict(extra="forbid")

    id: str = Field(min_length=1, max_length=255)
    files: tuple[InboundFile, ...] = Field(min_length=1)
    options: ReadOptions = Field(default_factory=ReadOptions)
    reason: Text = ""


class SubmitSigned(Submit, kind="submission.signed-requested.v1"):
    """A submission from the inbound topic, with the message as it was signed."""

    message_id: str
    message: FileRef
    inbound_topic: str
    key_id: str
    signature: str

    @property
    def stored(self) -> tuple[FileRef, ...]:
        return (*self.files, self.message)


class Reply(WordedModel, Fact, kind="submission.replied.v1"):
    """The receipt or refusal. Other authorities may read the topic, so it holds no return."""

    family = "reply"
    topic = "replies"
    text_field = "detail"

    message_id: str | None
    state: str | None = None
    request: str | None = None
    """None if the message never entered the log."""
    status: Literal["accepted", "refused", "waiting"]
    """One that waits for approval gets a second reply when it is approved."""
    detail: Words
    problems: tuple[Remark, ...] = ()
    doubts: int = 0
    """How many figures are questioned; the request's receipt in the API lists them."""

    @property
    def path(self) -> tuple[object, ...]:
        return (self.request or "unstored",)
