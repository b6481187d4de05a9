"""Trying the provider as it is set, with nobody signing in."""

import secrets

from railcst.connections import NotWorkingError
from railcst.settings import Settings

from .credentials import method_of
from .remote import body_of, reached


async def try_provider(settings: Settings) -> str:
    """One line on what works. NotWorkingError says what to mend."""
    if not settings.oidc_issuer:
        raise NotWorkingError("no sign-in provider is set up. Set RAILCST_OIDC_ISSUER")
    method = method_of(settings)
    async with reached(settings) as provider:
        provider.endpoint("authorization_endpoint")
        keys = len((await provider.keys()).keys)
        # A made-up code: a provider that accepts the client goes on to refuse the code.
        answer = await provider.redeem(secrets.token_urlsafe(32), secrets.token_urlsafe(32))
    error = body_of(answer).get("error")
    if answer.status_code == 401 or error in ("invalid_client", "unauthorized_client"):
        proof = "KEY_FILE" if method == "private_key_jwt" else "SECRET"
        raise NotWorkingError(
            f"the provider refuses the client: {provider.failure(answer)}. Check "
            f"RAILCST_OIDC_CLIENT_ID, RAILCST_OIDC_CLIENT_{proof} and RAILCST_OIDC_CLIENT_AUTH, "
            f"which is now {method}"
        )
    if not answer.is_client_error or not error:
        raise NotWorkingError(f"the token endpoint does not work: {provider.failure(answer)}")
    found = [f"{settings.oidc_issuer} answers", f"keys: {keys}"]
    if error == "invalid_grant":
        found.append(f"it does not refuse the client ({method})")
    else:
        found.append(f"only a sign-in can test the client, as {provider.failure(answer)}")
    if "end_session_endpoint" not in provider.about:
        found.append("it offers no way to end its own session")
    return "; ".join(found)
