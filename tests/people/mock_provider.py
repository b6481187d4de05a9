"""An OpenID provider that can be made to misbehave."""

import time
from urllib.parse import parse_qsl, urlsplit

import pytest
from authlib.oauth2.rfc7636 import create_s256_code_challenge
from joserfc import jwt
from joserfc.jwk import ECKey, OctKey
from starlette.applications import Starlette
from starlette.responses import JSONResponse
from starlette.routing import Route

from railcst.messaging.web import listen, serve, url_of
from tests.support.stack import in_background

SECRET, CODE = "s3cret+/", "the-code"


def new_key(name):
    return ECKey.generate_key("P-256", {"kid": name})


def _given(values):
    return {name: value for name, value in values.items() if value is not None}


class Provider:
    def __init__(self, url):
        self.url, self.is_down, self.asked, self.claims = url, False, {}, {}
        self.published = self.signing = new_key("first")
        self.userinfo = self.refusal = None
        self.places = {
            "authorization_endpoint": "begin",
            "token_endpoint": "token",
            "userinfo_endpoint": "userinfo",
            "end_session_endpoint": "end",
            "jwks_uri": "keys",
        }

    def signed(self, claims):
        """A claim that is None is left out."""
        now, key = int(time.time()), self.signing
        usual = {"iss": self.url, "aud": "railcst", "sub": "1", "iat": now, "exp": now + 300}
        header = {"alg": "HS256" if isinstance(key, OctKey) else "ES256", "kid": key.kid}
        return jwt.encode(header, _given(usual | claims), key)

    def _tokens(self, form):
        if self.refusal or form["code"] != CODE:
            return JSONResponse(self.refusal or {"error": "invalid_grant"}, 400)
        assert create_s256_code_challenge(form["code_verifier"]) == self.asked["code_challenge"]
        claims = {"nonce": self.asked["nonce"], "email": "QO@example.org", "email_verified": True}
        return JSONResponse(
            {"access_token": "opaque", "id_token": self.signed(claims | self.claims)}
        )

    async def answer(self, request):
        path = request.path_params["path"]
        if self.is_down:
            return JSONResponse({}, 502)
        if path == "keys":
            return JSONResponse({"keys": [self.published.as_dict(private=False)]})
        if path == "token":
            return self._tokens(await request.form())
        if path == "userinfo":
            assert request.headers["authorization"] == "Bearer opaque"
            return JSONResponse(_given(self.userinfo or {}), 200 if self.userinfo else 403)
        places = {name: f"{self.url}/{place}" for name, place in self.places.items()}
        return JSONResponse({"issuer": self.url} | places)


@pytest.fixture
async def provider():
    with listen("127.0.0.1", 0) as listener:
        found = Provider(url_of(listener))
        app = Starlette(routes=[Route("/{path:path}", found.answer, methods=["GET", "POST"])])
        async with in_background(serve(app, listener)):
            yield found


def settings_for(provider):
    return {"oidc_issuer": provider.url, "oidc_client_id": "railcst", "oidc_client_secret": SECRET}


@pytest.fixture
async def context(new_context, provider):
    return await new_context(**settings_for(provider))


async def sign_in(office, provider, before_return=lambda: None, link=None, **answer):
    """With the `link` of an invitation, if there is one."""
    office.http.cookies.clear()
    query = {"invitation": link.partition("=")[2]} if link else {"back": "/cases"}
    begun = await office.http.get("/sign-in/provider", params=query)
    provider.asked = dict(parse_qsl(urlsplit(begun.headers["location"]).query))
    before_return()
    answer = _given({"code": CODE, "state": provider.asked["state"]} | answer)
    return await office.http.get("/sign-in/callback", params=answer)


async def who_is_in(office):
    response = await office.call(None, "GET", "/me")
    return response.json()["name"] if response.is_success else None
