"""What may be kept of another server's words."""

import re
from collections.abc import Iterable

from railcst.text.secrecy import MASK, without_secrets

_LONGEST = 300
_TELLING_START = 8


def quotable(answer: str, secrets: Iterable[str] = (), addresses: Iterable[str] = ()) -> str:
    """One line. It has no address, as those must be erasable, and no echo of a secret."""
    for address in addresses:
        answer = re.sub(f"<?{re.escape(address)}>?", "[address]", answer, flags=re.IGNORECASE)
    # A spam filter may quote a link of the mail, and that of an invitation is a secret.
    answer = re.sub(r"\?\w+=\S+", f"?{MASK}", without_secrets(answer))
    for secret in filter(None, secrets):  # A server may cut its echo short.
        answer = re.sub(rf"(?<![^\W_]){re.escape(secret[:_TELLING_START])}\S*", MASK, answer)
    return " ".join("".join(c if c.isprintable() else " " for c in answer).split())[:_LONGEST]
