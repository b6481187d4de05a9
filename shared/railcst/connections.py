"""Reaching other people's servers: whom to trust, and why a connection failed."""

import ssl
from collections.abc import Iterator
from pathlib import Path

# OpenSSL's X509_V_ERR_CA_CERT_MISSING_KEY_USAGE, which Python checks from 3.13 on.
_CA_LACKS_KEY_USAGE = 92
# Its other strict checks, such as for a missing key identifier.
_BREAKS_RFC_5280 = range(78, 95)


class NotWorkingError(Exception):
    """A server cannot be used as it is set. The text says what to mend, and quotes no secret."""


def trusting(ca_file: Path | None) -> ssl.SSLContext:
    """Trusts the system's certificate authorities, and a private one beside them."""
    context = ssl.create_default_context()
    if ca_file:
        context.load_verify_locations(ca_file)
    return context


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def certificate_problem(error: BaseException, setting: str) -> str | None:
    """If a certificate caused the error: why, and the remedy. `setting` names the CA's file."""
    for each in _chain(error):
        if not isinstance(each, ssl.SSLCertVerificationError):
            continue
        if getattr(each, "verify_code", None) == _CA_LACKS_KEY_USAGE:
            return (
                "the certificate of the private CA has no key usage, and Python refuses that from "
                "version 3.13. Issue it again with the same key and the extension "
                f"keyUsage=critical,keyCertSign,cRLSign, and put the new one in {setting}"
            )
        cause = getattr(each, "verify_message", None) or each
        if getattr(each, "verify_code", None) in _BREAKS_RFC_5280:
            return (
                f"a certificate does not follow RFC 5280 ({cause}), and Python refuses that from "
                f"version 3.13. Issue it again. If it is the CA's, put the new one in {setting}"
            )
        return f"its certificate is not trusted ({cause}). Check the host's name, and {setting}"
    return None
