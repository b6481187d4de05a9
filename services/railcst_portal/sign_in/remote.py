"""Talking to the OpenID provider, and checking what it has signed."""

import ssl
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from typing import Any

import httpx
import structlog
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet
from joserfc.jws import JWSRegistry

from railcst.connections import NotWorkingError, certificate_problem, trusting
from railcst.settings import Settings
from railcst.text import say

from ..base.problems import ProblemError
from .credentials import credentials_for

logger = structlog.get_logger()
CALLBACK = "/sign-in/callback"
LEEWAY_SECONDS = 60
# No shared-secret algorithm, and never "none".
_ALGORITHMS = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]


class SignInError(Exception):
    """The provider's answer does not show who this is."""


class OtherIssuerError(NotWorkingError):
    """The provider has another name than the settings give it."""


def own_error(answer: Mapping[str, Any], secrets: Iterable[str] = ()) -> str:
    """In the provider's words, which may repeat what we sent."""
    text = ": ".join(str(answer[name]) for name in ("error", "error_description") if name in answer)
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        text = text.replace(secret, "[secret]")
    return " ".join(text.split())[:500]


def log_refusal(error: str) -> None:
    logger.warning("the sign-in provider refused", service="portal", error=error)


def body_of(response: httpx.Response) -> dict[str, Any]:
    """Empty unless it is a JSON object."""
    try:
        body = response.json()
    except ValueError:
        return {}
    return body if isinstance(body, dict) else {}


@dataclass
class Provider:
    settings: Settings
    http: httpx.AsyncClient
    about: dict[str, Any] = field(default_factory=dict)
    _secrets: list[str] = field(default_factory=list)
    """Those that we have sent."""

    def endpoint(self, name: str) -> str:
        url = self.about.get(name)
        if not isinstance(url, str) or not url.startswith(("https://", "http://")):
            raise NotWorkingError(f"the provider's description has no {name}")
        return url

    def failure(self, response: httpx.Response) -> str:
        said = body_of(response) or {"error": response.headers.get("www-authenticate", "")}
        status = f"{response.url} answers {response.status_code}"
        return f"{status} ({words})" if (words := own_error(said, self._secrets)) else status

    def json(self, response: httpx.Response) -> dict[str, Any]:
        if not response.is_success:
            raise NotWorkingError(self.failure(response))
        if not (body := body_of(response)):
            raise NotWorkingError(f"{response.url} does not answer with a JSON object")
        return body

    async def describe(self) -> None:
        issuer = self.settings.oidc_issuer or ""
        response = await self.http.get(f"{issuer.rstrip('/')}/.well-known/openid-configuration")
        if not response.is_success:
            raise NotWorkingError(f"{self.failure(response)}. Check RAILCST_OIDC_ISSUER")
        self.about = self.json(response)
        if (named := self.about.get("issuer")) != issuer:
            raise OtherIssuerError(
                f"the provider calls itself {named!r}. RAILCST_OIDC_ISSUER must be exactly that"
            )

    async def keys(self) -> KeySet:
        published: Any = self.json(await self.http.get(url := self.endpoint("jwks_uri")))
        try:
            return KeySet.import_key_set(published)
        except (JoseError, ValueError, KeyError, TypeError):
            raise NotWorkingError(f"{url} holds no keys that can be read") from None

    async def signed(self, token: str) -> jwt.Token:
        """Checks the signature, and no claim."""
        keys = await self.keys()
        registry = JWSRegistry(algorithms=_ALGORITHMS, strict_check_header=False)
        try:
            found = jwt.decode(token, keys, registry=registry)
        except (JoseError, ValueError, TypeError) as error:
            raise SignInError(say("portal.provider_bad_token", cause=error)) from None
        if not isinstance(found.claims, dict):
            raise SignInError(say("portal.provider_bad_token", cause="claims"))
        return found

    async def redeem(self, code: str, verifier: str) -> httpx.Response:
        url = self.endpoint("token_endpoint")
        client = credentials_for(self.settings, self.about)
        self._secrets += [code, verifier, *client.secrets]
        form = {"grant_type": "authorization_code", "code": code, "code_verifier": verifier}
        form["redirect_uri"] = self.settings.portal_url + CALLBACK
        return await self.http.post(url, data=form | client.form, headers=client.headers)

    async def userinfo(self, access_token: str) -> dict[str, Any] | None:
        """None if the provider does not offer it to this client."""
        if "userinfo_endpoint" not in self.about:
            return None
        self._secrets.append(access_token)
        bearer = {"Authorization": f"Bearer {access_token}"}
        response = await self.http.get(self.endpoint("userinfo_endpoint"), headers=bearer)
        if response.is_client_error:
            log_refusal(self.failure(response))
            return None
        if response.is_success and "application/jwt" in response.headers.get("content-type", ""):
            return (await self.signed(response.text.strip())).claims
        return self.json(response)


def _trusted(settings: Settings) -> ssl.SSLContext:
    try:
        return trusting(settings.oidc_ca_file)
    except OSError:
        raise NotWorkingError("RAILCST_OIDC_CA_FILE holds no certificate in PEM form") from None


@asynccontextmanager
async def reached(settings: Settings) -> AsyncIterator[Provider]:
    """Its description and its keys are fetched each time, so a rotated key counts at once."""
    try:
        async with httpx.AsyncClient(verify=_trusted(settings), timeout=10) as http:
            provider = Provider(settings, http)
            await provider.describe()
            yield provider
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        # Only the kind of error: its text can quote a header.
        cause = certificate_problem(error, "RAILCST_OIDC_CA_FILE") or (
            f"{type(error).__name__}. Check RAILCST_OIDC_ISSUER, and the way to that host"
        )
        raise NotWorkingError(f"{settings.oidc_issuer} cannot be reached: {cause}") from None


@asynccontextmanager
async def for_a_visitor(settings: Settings) -> AsyncIterator[Provider]:
    """The cause of a failure goes to the operator's log, and not to the page."""
    if not settings.oidc_issuer:
        raise ProblemError(404, say("portal.no_provider"))
    try:
        async with reached(settings) as provider:
            yield provider
    except NotWorkingError as error:
        logger.warning("the sign-in provider failed", service="portal", error=str(error))
        if isinstance(error, OtherIssuerError):
            raise SignInError(say("portal.provider_other_issuer")) from None
        raise ProblemError(503, say("portal.provider_down")) from None
