"""An institution's OpenID Connect provider: the authorization code flow, with PKCE."""

import hmac
import secrets
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote_plus

import httpx
import structlog
from authlib.common.errors import AuthlibBaseError
from authlib.oauth2.rfc6749.parameters import prepare_grant_uri
from authlib.oauth2.rfc7636 import create_s256_code_challenge
from authlib.oidc.core import CodeIDToken
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet
from joserfc.jws import JWSRegistry

from railcst.settings import Settings
from railcst.text import say

from ..base.problems import ProblemError

logger = structlog.get_logger()
CALLBACK = "/sign-in/callback"
# No shared-secret algorithm, and never "none".
_ALGORITHMS = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]
_LEEWAY_SECONDS = 60


class SignInError(Exception):
    """The provider's answer does not show who this is."""


@dataclass(frozen=True)
class Attempt:
    """One sign-in's secrets. Only the browser that began it holds them."""

    state: str
    nonce: str
    verifier: str

    @classmethod
    def new(cls) -> "Attempt":
        return cls(*(secrets.token_urlsafe(32) for _ in range(3)))


@dataclass(frozen=True)
class Identity:
    issuer: str
    subject: str
    verified_address: str | None


def _json(response: httpx.Response) -> dict[str, Any]:
    return dict(response.raise_for_status().json())


@asynccontextmanager
async def _provider(settings: Settings) -> AsyncIterator[tuple[httpx.AsyncClient, dict[str, Any]]]:
    """Its description and its keys are fetched each time, so a rotated key counts at once."""
    if not settings.oidc_issuer:
        raise ProblemError(404, say("portal.no_provider"))
    trusted = httpx.create_ssl_context()
    if settings.oidc_ca_file:
        trusted.load_verify_locations(settings.oidc_ca_file)
    try:
        async with httpx.AsyncClient(verify=trusted, timeout=10) as http:
            url = f"{settings.oidc_issuer.rstrip('/')}/.well-known/openid-configuration"
            about = _json(await http.get(url))
            if about.get("issuer") != settings.oidc_issuer:
                raise SignInError(say("portal.provider_other_issuer"))
            yield http, about
    except (httpx.HTTPError, ValueError, KeyError, TypeError) as error:
        logger.warning("the sign-in provider failed", service="portal", error=repr(error)[:300])
        cause = say("portal.provider_down")
        raise ProblemError(503, cause) from None


async def authorization_url(settings: Settings, attempt: Attempt) -> str:
    async with _provider(settings) as (_, about):
        return str(
            prepare_grant_uri(
                about["authorization_endpoint"],
                settings.oidc_client_id,
                "code",
                settings.portal_url + CALLBACK,
                "openid email",
                attempt.state,
                nonce=attempt.nonce,
                code_challenge=create_s256_code_challenge(attempt.verifier),
                code_challenge_method="S256",
            )
        )


async def _redeem(
    http: httpx.AsyncClient, url: str, settings: Settings, attempt: Attempt, code: str
) -> dict[str, Any]:
    form = {"grant_type": "authorization_code", "code": code, "code_verifier": attempt.verifier}
    form["redirect_uri"] = settings.portal_url + CALLBACK
    if secret := settings.oidc_client_secret.get_secret_value():
        login = quote_plus(settings.oidc_client_id), quote_plus(secret)
        response = await http.post(url, data=form, auth=login)
    else:
        response = await http.post(url, data=form | {"client_id": settings.oidc_client_id})
    if response.is_client_error:
        raise SignInError(say("portal.provider_refused_code"))
    return _json(response)


def _claims(
    settings: Settings, attempt: Attempt, given: Mapping[str, Any], keys: Any
) -> dict[str, Any]:
    expected = {"iss": settings.oidc_issuer, "aud": settings.oidc_client_id}
    options = {name: {"essential": True, "values": [value]} for name, value in expected.items()}
    about = {"nonce": attempt.nonce, "client_id": settings.oidc_client_id}
    about["access_token"] = given.get("access_token", "")
    try:
        registry = JWSRegistry(algorithms=_ALGORITHMS, strict_check_header=False)
        token = jwt.decode(given["id_token"], KeySet.import_key_set(keys), registry=registry)
        CodeIDToken(token.claims, token.header, options, about).validate(leeway=_LEEWAY_SECONDS)
    except (JoseError, AuthlibBaseError) as error:
        raise SignInError(say("portal.provider_bad_token", cause=error)) from None
    return token.claims


async def identify(settings: Settings, attempt: Attempt, answer: Mapping[str, str]) -> Identity:
    """`answer` is the query with which the provider sent the browser back."""
    if not hmac.compare_digest(ascii(answer.get("state")), ascii(attempt.state)):
        raise SignInError(say("portal.sign_in_other_attempt"))
    if answer.get("iss", settings.oidc_issuer) != settings.oidc_issuer:
        raise SignInError(say("portal.sign_in_other_issuer"))
    if "code" not in answer:
        raise SignInError(say("portal.provider_declined"))
    async with _provider(settings) as (http, about):
        given = await _redeem(http, about["token_endpoint"], settings, attempt, answer["code"])
        claims = profile = _claims(
            settings, attempt, given, _json(await http.get(about["jwks_uri"]))
        )
        if "email" not in claims and "userinfo_endpoint" in about:
            bearer = {"Authorization": f"Bearer {given['access_token']}"}
            profile = _json(await http.get(about["userinfo_endpoint"], headers=bearer))
            if profile.get("sub") != claims["sub"]:
                raise SignInError(say("portal.provider_other_person"))
    address = profile.get("email") if profile.get("email_verified") is True else None
    return Identity(
        claims["iss"], str(claims["sub"]), address if isinstance(address, str) else None
    )
