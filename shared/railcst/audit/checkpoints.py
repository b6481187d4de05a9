"""Checkpoints as C2SP signed notes (c2sp.org/signed-note, c2sp.org/tlog-checkpoint)."""

import re
import secrets
from base64 import b64decode, b64encode
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from typing import Self

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from railcst.formats.errors import BadValueError

_ED25519 = b"\1"
_KEY = r"([^\s+]+)\+([0-9a-f]{8})\+(A[A-Za-z0-9+/]{43})"
_CHECKPOINT = (
    r"([^\n]+)\n(0|[1-9][0-9]{0,17})\n([A-Za-z0-9+/]{43}=)\n(?:[^\n]+\n)*\n(?:— \S+ \S+\n)+"
)


def _text(raw: bytes) -> str:
    return b64encode(raw).decode()


@dataclass(frozen=True)
class PublicKey:
    name: str
    raw: bytes

    @classmethod
    def parse(cls, text: str) -> Self:
        match = re.fullmatch(_KEY, text.strip())
        if match and str(key := cls(match[1], b64decode(match[3])[1:])) == match[0]:
            return key
        raise BadValueError("not a public key of the form NAME+HASH+KEY; see railcst audit key")

    @property
    def id(self) -> bytes:
        return sha256(self.name.encode() + b"\n" + _ED25519 + self.raw).digest()[:4]

    def __str__(self) -> str:
        return f"{self.name}+{self.id.hex()}+{_text(_ED25519 + self.raw)}"

    def signed(self, note: str) -> bool:
        text, _, signatures = note.rpartition("\n\n")
        for encoded in re.findall(f"^— {re.escape(self.name)} (\\S+)$", signatures, re.MULTILINE):
            with suppress(InvalidSignature, ValueError):
                if (raw := b64decode(encoded, validate=True))[:4] == self.id:
                    Ed25519PublicKey.from_public_bytes(self.raw).verify(
                        raw[4:], f"{text}\n".encode()
                    )
                    return True
        return False


@dataclass(frozen=True)
class Checkpoint:
    origin: str
    size: int
    root: bytes
    note: str

    @classmethod
    def parse(cls, note: str) -> Self:
        """Says nothing of who signed it."""
        note = "".join(
            f"{line.strip()}\n" for line in note.removeprefix("\ufeff").strip().splitlines()
        )
        if not (match := re.fullmatch(_CHECKPOINT, note)):
            raise BadValueError("not a checkpoint: origin, size, root hash and signatures")
        return cls(match[1], int(match[2]), b64decode(match[3]), note)

    def is_signed_by(self, keys: Iterable[PublicKey]) -> bool:
        return any(key.name == self.origin and key.signed(self.note) for key in keys)


class Signer:
    """Its name is the log's origin."""

    def __init__(self, name: str, seed: bytes) -> None:
        self._key = Ed25519PrivateKey.from_private_bytes(seed)
        self.public = PublicKey(name, self._key.public_key().public_bytes_raw())

    @classmethod
    def generate(cls, name: str | None = None) -> Self:
        return cls(name or f"railcst/{secrets.token_hex(8)}", secrets.token_bytes(32))

    @classmethod
    def parse(cls, text: str) -> Self:
        if not (match := re.fullmatch(rf"PRIVATE\+KEY\+{_KEY}", text.strip())):
            raise BadValueError("not a signing key of the form PRIVATE+KEY+NAME+HASH+KEY")
        return cls(match[1], b64decode(match[3])[1:])

    def secret(self) -> str:
        seed = _text(_ED25519 + self._key.private_bytes_raw())
        return f"PRIVATE+KEY+{self.public.name}+{self.public.id.hex()}+{seed}"

    def sign(self, size: int, root: bytes) -> Checkpoint:
        text = f"{self.public.name}\n{size}\n{_text(root)}\n"
        signature = _text(self.public.id + self._key.sign(text.encode()))
        return Checkpoint.parse(f"{text}\n— {self.public.name} {signature}\n")
