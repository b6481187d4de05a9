"""Signing in at an OpenID Connect provider: the authorization code flow, with PKCE."""

import hmac
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.oauth2.rfc6749.parameters import prepare_grant_uri
from authlib.oauth2.rfc7636 import create_s256_code_challenge
from authlib.oidc.core import CodeIDToken
from joserfc.errors import JoseError

from railcst.access.bindings import Account
from railcst.connections import NotWorkingError
from railcst.settings import Settings
from railcst.text import say

from .remote import (
    CALLBACK,
    LEEWAY_SECONDS,
    Provider,
    SignInError,
    for_a_visitor,
    log_refusal,
    own_error,
)
from .sessions import AtProvider


@dataclass(frozen=True)
class Attempt:
    """One sign-in's secrets. Only the browser that began it holds them."""

    state: str
    nonce: str
    verifier: str

    @classmethod
    def new(cls) -> "Attempt":
        return cls(*(secrets.token_urlsafe(32) for _ in range(3)))


@dataclass(frozen=True, repr=False)
class Identity:
    account: Account
    session: AtProvider
    claims: Mapping[str, Any]
    access_token: str


async def authorization_url(settings: Settings, attempt: Attempt, *, is_invited: bool) -> str:
    async with for_a_visitor(settings) as provider:
        # The provider's session may be that of the last person at this desk.
        asks_again = is_invited or "end_session_endpoint" not in provider.about
        return str(
            prepare_grant_uri(
                provider.endpoint("authorization_endpoint"),
                settings.oidc_client_id,
                "code",
                settings.portal_url + CALLBACK,
                "openid email",
                attempt.state,
                nonce=attempt.nonce,
                code_challenge=create_s256_code_challenge(attempt.verifier),
                code_challenge_method="S256",
                prompt="login" if asks_again else None,
            )
        )


async def _identity(provider: Provider, attempt: Attempt, given: Mapping[str, Any]) -> Identity:
    if not isinstance(id_token := given.get("id_token"), str):
        raise NotWorkingError("the provider gave no ID token. Allow the client the scope openid")
    settings, token = provider.settings, await provider.signed(id_token)
    claims, access_token = token.claims, str(given.get("access_token", ""))
    expected = {"iss": settings.oidc_issuer, "aud": settings.oidc_client_id}
    options: dict[str, Any] = {
        name: {"essential": True, "values": [value]} for name, value in expected.items()
    }
    about = {"nonce": attempt.nonce, "client_id": settings.oidc_client_id}
    about["access_token"] = access_token
    try:
        CodeIDToken(claims, token.header, options, about).validate(leeway=LEEWAY_SECONDS)
    except (JoseError, AuthlibBaseError) as error:
        raise SignInError(say("portal.provider_bad_token", cause=error)) from None
    session = AtProvider(id_token, str(claims["sid"]) if "sid" in claims else None, claims["iat"])
    return Identity(Account(claims["iss"], str(claims["sub"])), session, claims, access_token)


async def identify(settings: Settings, attempt: Attempt, answer: Mapping[str, str]) -> Identity:
    """`answer` is the query with which the provider sent the browser back."""
    if not hmac.compare_digest(ascii(answer.get("state")), ascii(attempt.state)):
        raise SignInError(say("portal.sign_in_other_attempt"))
    if answer.get("iss", settings.oidc_issuer) != settings.oidc_issuer:
        raise SignInError(say("portal.sign_in_other_issuer"))
    if "code" not in answer:
        log_refusal(own_error(answer))
        raise SignInError(say("portal.provider_declined"))
    async with for_a_visitor(settings) as provider:
        response = await provider.redeem(answer["code"], attempt.verifier)
        if response.is_client_error:
            log_refusal(provider.failure(response))
            raise SignInError(say("portal.provider_refused_code"))
        return await _identity(provider, attempt, provider.json(response))


def _vouches(claims: Mapping[str, Any]) -> bool | None:
    """None if they do not say. Entra ID's `xms_edov` means that the domain's owner vouches."""
    said = [claims[name] for name in ("email_verified", "xms_edov") if claims.get(name) is not None]
    # Some providers send these as text.
    return all(each in (True, "true", "1") for each in said) if said else None


async def vouched_address(settings: Settings, identity: Identity) -> str | None:
    """The address and the word for it must come in one answer, or they may be about two."""
    claims = identity.claims
    if _vouches(claims) is False:
        return None
    if not (claims.get("email") and _vouches(claims)):
        async with for_a_visitor(settings) as provider:
            profile = await provider.userinfo(identity.access_token)
        if profile is None:
            return None
        if profile.get("sub") != claims["sub"]:
            raise SignInError(say("portal.provider_other_person"))
        claims = profile
    address = claims.get("email")
    is_text = isinstance(address, str) and address.isprintable()
    return address if is_text and _vouches(claims) else None
