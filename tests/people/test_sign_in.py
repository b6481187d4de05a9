"""What a provider must show before anyone gets in. This one can be made to misbehave."""

import re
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


def new_key(name):
    return ECKey.generate_key("P-256", {"kid": name})


class Provider:
    def __init__(self, url):
        self.url, self.is_down, self.asked, self.claims = url, False, {}, {}
        self.published = self.signing = new_key("first")

    async def answer(self, request):
        path = request.path_params["path"]
        if self.is_down:
            return JSONResponse({}, 502)
        if path == "keys":
            return JSONResponse({"keys": [self.published.as_dict(private=False)]})
        if path != "token":
            places = {
                "authorization_endpoint": "begin",
                "token_endpoint": "token",
                "jwks_uri": "keys",
            }
            return JSONResponse(
                {"issuer": self.url} | {n: f"{self.url}/{p}" for n, p in places.items()}
            )
        verifier = (await request.form())["code_verifier"]
        assert create_s256_code_challenge(verifier) == self.asked["code_challenge"]
        now = int(time.time())
        claims = {"iss": self.url, "aud": "railcst", "sub": "1", "iat": now, "exp": now + 300}
        claims |= {"nonce": self.asked["nonce"], "email": "QO@example.org", "email_verified": True}
        header = {
            "alg": "HS256" if isinstance(self.signing, OctKey) else "ES256",
            "kid": self.signing.kid,
        }
        return JSONResponse(
            {
                "access_token": "a",
                "id_token": jwt.encode(header, claims | self.claims, self.signing),
            }
        )


@pytest.fixture
async def provider():
    with listen("127.0.0.1", 0) as listener:
        found = Provider(url_of(listener))
        app = Starlette(routes=[Route("/{path:path}", found.answer, methods=["GET", "POST"])])
        async with in_background(serve(app, listener)):
            yield found


@pytest.fixture
async def context(new_context, provider):
    return await new_context(
        oidc_issuer=provider.url, oidc_client_id="railcst", oidc_client_secret="s"
    )


async def sign_in(office, provider, before_return=lambda: None, **answer):
    office.http.cookies.clear()
    begun = await office.http.get("/sign-in/provider", params={"back": "/cases"})
    provider.asked = dict(parse_qsl(urlsplit(begun.headers["location"]).query))
    before_return()
    return await office.http.get(
        "/sign-in/callback", params={"code": "c", "state": provider.asked["state"]} | answer
    )


async def who_is_in(office):
    response = await office.call(None, "GET", "/me")
    return response.json()["name"] if response.is_success else None


@pytest.mark.parametrize(
    ("claims", "answer", "cause"),
    [
        ({"iss": "https://other.example"}, {}, "iss"),
        ({}, {"iss": "https://other.example"}, "another issuer"),
        ({"aud": "another"}, {}, "aud"),
        ({"nonce": "another"}, {}, "nonce"),
        ({}, {"state": "another"}, "not for the sign-in"),
        ({"exp": 1000}, {}, "expired"),
        ({"email_verified": False}, {}, "does not vouch"),
        ({"email_verified": "false"}, {}, "does not vouch"),
        ({"email": "stranger@example.org"}, {}, "not listed"),
    ],
)
async def test_each_fault_is_refused(office, provider, claims, answer, cause):
    await office.add_person("QO")
    provider.claims = claims
    response = await sign_in(office, provider, **answer)
    assert (response.status_code, cause in response.text, await who_is_in(office)) == (
        401,
        True,
        None,
    )


async def test_a_rotated_key_counts_at_once_and_the_old_one_no_more(office, provider):
    await office.add_person("QO")
    assert (await sign_in(office, provider)).headers["location"] == "/cases"
    provider.published = new = new_key("second")
    for key, status in (
        (provider.signing, 401),
        (OctKey.generate_key(256, {"kid": "second"}), 401),
        (new, 303),
    ):
        provider.signing = key
        assert (await sign_in(office, provider)).status_code == status


async def test_a_provider_that_is_down_lets_nobody_in_and_tokens_go_on(office, provider):
    await office.add_person("QO")
    response = await sign_in(office, provider, lambda: setattr(provider, "is_down", True))
    assert (response.status_code, await who_is_in(office)) == (503, None)
    assert (await office.http.get("/sign-in/provider")).status_code == 503
    assert await office.get("/me")


async def test_after_the_first_time_it_is_the_subject_that_counts(office, provider):
    await office.add_person("QO")
    await sign_in(office, provider)
    for claims, name in (({"email": "moved@example.org"}, "authority QO"), ({"sub": "2"}, None)):
        provider.claims = claims
        await sign_in(office, provider)
        assert await who_is_in(office) == name


async def test_a_form_sent_after_the_session_has_ended_comes_back_with_the_next_sign_in(
    office, provider
):
    await office.add_person("QO")
    await sign_in(office, provider)
    path = "/enter?year=2024"
    marks = re.findall('name="(csrf|author)" value="(.*?)"', (await office.http.get(path)).text)
    office.clock.advance(hours=13)
    ended = await office.http.post(path, data=dict(marks) | {"accidents": "4711"})
    assert ended.headers["location"].startswith("/sign-in?back=%2Fenter%3Fyear%3D2024")
    await sign_in(office, provider)
    assert 'value="4711"' in (await office.http.get(path)).text


async def test_a_person_s_tokens_and_sessions_end_with_their_removal(office, provider):
    address, _ = await office.add_person("QO"), await office.token("auditor")
    await sign_in(office, provider)
    csrf = re.search('"csrf" value="(.*?)"', (await office.http.get("/account")).text)[1]
    issued = await office.http.post(
        "/account", data={"csrf": csrf, "days": "5"}, follow_redirects=True
    )
    office._tokens["own"] = re.search(r"rcst_[\w-]+", issued.text)[0]
    second = (await office.call("own", "POST", "/tokens", json={})).json()
    assert len(await office.get("/tokens", "own")) == 3
    assert (await office.call("own", "DELETE", f"/tokens/{second['id']}")).status_code == 204
    office._tokens["second"] = second["token"]
    assert (await office.call("second", "GET", "/me")).status_code == 401

    assert (await office.call("administrator", "DELETE", f"/people/{address}")).status_code == 204
    assert ((await office.call("own", "GET", "/me")).status_code, await who_is_in(office)) == (
        401,
        None,
    )
    assert (await sign_in(office, provider)).status_code == 401
    assert "example.org" not in str(
        [tuple(row) for row in await office.log.pool.fetch("SELECT * FROM people")]
    )
    listed = await office.get("/access", "auditor", role="authority")
    assert len(listed) == 4 and all(each["revoked"] for each in listed)


async def test_the_list_keeps_its_last_administrator(office):
    address = await office.add_person("administrator")
    assert "the last" in (await office.call("administrator", "DELETE", f"/people/{address}")).text
    await office.add_person("administrator 2")
    assert (await office.call("administrator", "DELETE", f"/people/{address}")).status_code == 204
