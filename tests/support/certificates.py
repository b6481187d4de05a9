"""A private CA, and a certificate of its for 127.0.0.1."""

import ssl
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat


def _certificate(name, key, signer, *extensions):
    subject, issuer = (x509.Name.from_rfc4514_string(f"CN={each}") for each in (name, "test CA"))
    now = datetime.now(UTC)
    builder = x509.CertificateBuilder(
        issuer,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        now - timedelta(1),
        now + timedelta(7),
    )
    for extension in (
        x509.SubjectKeyIdentifier.from_public_key(key.public_key()),
        x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()),
        *extensions,
    ):
        builder = builder.add_extension(extension, isinstance(extension, x509.BasicConstraints))
    return builder.sign(signer, SHA256()).public_bytes(Encoding.PEM)


@dataclass(frozen=True)
class Certificates:
    ca: Path
    server: Path
    """Its key and its certificate."""

    @classmethod
    def make(cls, folder):
        authority, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
        self = cls(folder / "ca.pem", folder / "server.pem")
        signs = x509.KeyUsage(*[False] * 5, True, True, False, False)
        is_ca = x509.BasicConstraints(True, None)
        self.ca.write_bytes(_certificate("test CA", authority, authority, is_ca, signs))
        names = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
        self.server.write_bytes(
            key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
            + _certificate("test server", key, authority, names)
        )
        return self

    @property
    def serving(self):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.server)
        return context
