"""Ending the provider's session with ours, and ours with the provider's."""

import time
from collections.abc import Mapping
from typing import Any

from authlib.common.urls import add_params_to_uri
from joserfc.errors import JoseError
from joserfc.jwt import JWTClaimsRegistry

from railcst.settings import Settings
from railcst.text import say

from .remote import CALLBACK, LEEWAY_SECONDS, SignInError, for_a_visitor
from .sessions import Logout

_EVENT = "http://schemas.openid.net/event/backchannel-logout"


async def end_session_url(settings: Settings, id_token: str | None) -> str | None:
    """Where to send the browser (RP-Initiated Logout 1.0). None if there is no such page."""
    async with for_a_visitor(settings) as provider:
        if "end_session_endpoint" not in provider.about:
            return None
        # Back to the address that the provider knows already.
        query = {"post_logout_redirect_uri": settings.portal_url + CALLBACK}
        query["client_id"] = settings.oidc_client_id
        if id_token:
            query["id_token_hint"] = id_token
        return str(add_params_to_uri(provider.endpoint("end_session_endpoint"), query))


def _unfit_claim(claims: Mapping[str, Any]) -> str | None:
    events = claims.get("events")
    if not (isinstance(events, dict) and isinstance(events.get(_EVENT), dict)):
        return "events"
    if "nonce" in claims:  # As in an ID token.
        return "nonce"
    names = [claims[name] for name in ("sub", "sid") if name in claims]
    if not names or not all(isinstance(each, str) and each.isprintable() for each in names):
        return "sub, sid"
    return None


async def read_logout(settings: Settings, token: str) -> Logout:
    """What a logout token asks for (Back-Channel Logout 1.0)."""
    async with for_a_visitor(settings) as provider:
        claims = (await provider.signed(token)).claims
    rules = JWTClaimsRegistry(
        now=int(time.time()),
        leeway=LEEWAY_SECONDS,
        iss={"essential": True, "value": settings.oidc_issuer or ""},
        aud={"essential": True, "value": settings.oidc_client_id},
        iat={"essential": True},
    )
    try:
        rules.validate(claims)
    except JoseError as error:
        raise SignInError(say("portal.provider_bad_token", cause=error)) from None
    if unfit := _unfit_claim(claims):
        raise SignInError(say("portal.provider_bad_token", cause=unfit))
    return Logout(claims["iss"], claims.get("sub"), claims.get("sid"), claims["iat"])
