"""How railcst proves to the provider that it is the registered client (OpenID Connect Core, 9)."""

import json
import secrets
import time
from base64 import b64encode, urlsafe_b64encode
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote_plus

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    load_pem_private_key,
)
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import ECKey, OctKey, RSAKey
from joserfc.jws import JWSRegistry

from railcst.connections import NotWorkingError
from railcst.settings import Settings

_ASSERTION = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
_ASSERTION_SECONDS = 120
_BY_CURVE = {"P-256": "ES256", "P-384": "ES384", "P-521": "ES512"}
_Signer = tuple[OctKey | RSAKey | ECKey, dict[str, str]]
"""A key, and the header of what it signs."""


@dataclass(frozen=True, repr=False)
class Credentials:
    form: dict[str, str]
    headers: dict[str, str] = field(default_factory=dict)
    secrets: tuple[str, ...] = ()
    """In each spelling that the provider could repeat in an error."""


def method_of(settings: Settings) -> str:
    if settings.oidc_client_auth:
        return settings.oidc_client_auth
    if settings.oidc_client_key_file:
        return "private_key_jwt"
    return "client_secret_basic" if settings.oidc_client_secret.get_secret_value() else "none"


def _thumbprints(pem: bytes) -> dict[str, str]:
    """Entra ID finds the key by its certificate."""
    if b"BEGIN CERTIFICATE" not in pem:
        return {}
    certificate = x509.load_pem_x509_certificate(pem)
    return {
        name: urlsafe_b64encode(certificate.fingerprint(kind)).decode().rstrip("=")
        for name, kind in (("x5t", hashes.SHA1()), ("x5t#S256", hashes.SHA256()))
    }


def _read_key(content: bytes) -> _Signer:
    key: RSAKey | ECKey
    if content.lstrip().startswith(b"{"):
        given = json.loads(content)
        key = RSAKey.import_key(given) if given["kty"] == "RSA" else ECKey.import_key(given)
        header = {name: given[name] for name in ("kid", "alg") if name in given}
    else:
        private = load_pem_private_key(content, None)
        alone = private.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
        is_rsa = isinstance(private, RSAPrivateKey)
        key = RSAKey.import_key(alone) if is_rsa else ECKey.import_key(alone)
        header = _thumbprints(content)
    if not key.is_private:
        raise ValueError("a public key")
    return key, {"alg": _BY_CURVE[key.curve_name] if isinstance(key, ECKey) else "RS256"} | header


def _by_secret(secret: str, about: Mapping[str, Any]) -> _Signer:
    """The longest hash that the provider lists, and for which the secret is long enough."""
    listed = about.get("token_endpoint_auth_signing_alg_values_supported") or ()
    offered = [bits for bits in (256, 384, 512) if f"HS{bits}" in listed] or [256]
    bits = max((each for each in offered if each <= 8 * len(secret.encode())), default=offered[0])
    return OctKey.import_key(secret), {"alg": f"HS{bits}"}


def _asserting(client: str, audience: str, signer: _Signer) -> Credentials:
    (key, header), now = signer, int(time.time())
    claims = {"iss": client, "sub": client, "aud": audience, "jti": secrets.token_urlsafe(16)}
    times = {"iat": now, "exp": now + _ASSERTION_SECONDS}
    registry = JWSRegistry(algorithms=[header["alg"]])
    assertion = jwt.encode(header, claims | times, key, registry=registry)
    form = {"client_id": client, "client_assertion_type": _ASSERTION, "client_assertion": assertion}
    return Credentials(form, secrets=(assertion,))


def _with_key(client: str, audience: str, file: Path | None) -> Credentials:
    if file is None:
        raise NotWorkingError("private_key_jwt needs RAILCST_OIDC_CLIENT_KEY_FILE")
    try:
        return _asserting(client, audience, _read_key(file.read_bytes()))
    except OSError as error:
        cause = f"cannot be read: {error.strerror}"
    except (JoseError, UnsupportedAlgorithm, ValueError, KeyError, TypeError):
        cause = "must hold a private RSA or EC key, as PEM without a password or as a JWK"
    raise NotWorkingError(f"RAILCST_OIDC_CLIENT_KEY_FILE {cause}")


def credentials_for(settings: Settings, about: Mapping[str, Any]) -> Credentials:
    """For one request to the token endpoint of the provider with that description."""
    method, client = method_of(settings), settings.oidc_client_id
    secret = settings.oidc_client_secret.get_secret_value()
    if method == "none":
        return Credentials({"client_id": client})
    if method == "private_key_jwt":
        return _with_key(client, about["token_endpoint"], settings.oidc_client_key_file)
    if not secret:
        raise NotWorkingError(f"{method} needs RAILCST_OIDC_CLIENT_SECRET")
    if method == "client_secret_jwt":
        return _asserting(client, about["token_endpoint"], _by_secret(secret, about))
    spellings = secret, quote_plus(secret)
    if method == "client_secret_post":
        return Credentials({"client_id": client, "client_secret": secret}, secrets=spellings)
    login = b64encode(f"{quote_plus(client)}:{quote_plus(secret)}".encode()).decode()
    return Credentials({}, {"Authorization": f"Basic {login}"}, (*spellings, login))
