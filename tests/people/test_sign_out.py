"""Our session and the provider's end together."""

import re
import time
from urllib.parse import parse_qsl, urlsplit

from tests.people.mock_provider import context, new_key, provider, sign_in, who_is_in

__all__ = ["context", "provider"]
LOGOUT = {"events": {"http://schemas.openid.net/event/backchannel-logout": {}}, "jti": "1"}


async def sign_out(office, before=lambda: None):
    csrf = re.search('"csrf" value="(.*?)"', (await office.http.get("/account")).text)[1]
    assert (await office.http.post("/sign-out", data={"csrf": "other"})).status_code == 403
    cookies = dict(office.http.cookies)
    before()
    response = await office.http.post("/sign-out", data={"csrf": csrf})
    office.http.cookies = cookies
    assert await who_is_in(office) is None
    return response


async def test_signing_out_leads_on_to_the_provider_even_after_our_session(office, provider):
    await office.add_person("QO")
    for hours in (0, 13):
        await sign_in(office, provider)
        response = await sign_out(office, lambda hours=hours: office.clock.advance(hours=hours))
        url = urlsplit(response.headers["refresh"].partition("url=")[2])
        query = dict(parse_qsl(url.query))
        assert (url.path, query["id_token_hint"].count(".")) == ("/end", 2)
    back = await office.http.get(query["post_logout_redirect_uri"])
    assert back.headers["location"] == "/sign-in?signed_out=1"
    office.http.cookies.clear()
    assert "You are signed out" in (await office.http.get(back.headers["location"])).text


async def test_a_provider_s_session_that_we_cannot_end_is_said_and_not_used(office, provider):
    await office.add_person("QO")
    await sign_in(office, provider)
    assert "prompt" not in provider.asked
    response = await sign_out(office, lambda: setattr(provider, "is_down", True))
    assert "may still be signed in" in response.text
    provider.is_down = False
    del provider.places["end_session_endpoint"]
    await sign_in(office, provider)
    assert provider.asked["prompt"] == "login"
    assert "may still be signed in" in (await sign_out(office)).text


async def test_only_the_provider_s_logout_token_ends_a_session_and_only_its_own(office, provider):
    async def left_after(claims, status=200):
        form = {"logout_token": provider.signed(LOGOUT | claims)}
        response = await office.http.post("/sign-out/back-channel", data=form)
        assert response.status_code == status, claims
        return sorted(row[0] for row in await office.log.pool.fetch("SELECT sid FROM sessions"))

    await office.add_person("QO")
    await office.add_person("QP")
    for sid, state in (("a", "QO"), ("b", "QO"), ("c", "QO"), ("d", "QP")):
        provider.claims = {"sid": sid, "sub": state, "email": f"{state}@example.org"}
        await sign_in(office, provider)
    for fault in (
        *({"iss": "https://other.example"}, {"aud": "another"}, {"exp": 1000}, {"iat": None}),
        *({"events": None}, {"events": {}}, {"nonce": "n"}, {"sub": None}, {"sid": 1}),
    ):
        assert await left_after({"sub": "QO"} | fault, 400) == [*"abcd"]
    provider.signing = new_key("first")
    assert await left_after({"sub": "QO"}, 400) == [*"abcd"]
    provider.signing = provider.published
    assert (await office.http.post("/sign-out/back-channel")).status_code == 400

    assert await left_after({"sub": "QO", "iat": int(time.time()) - 200}) == [*"abcd"]
    assert await left_after({"sub": "QO", "sid": "a"}) == [*"bcd"]
    assert await left_after({"sub": "QO"}) == ["d"]
    assert await who_is_in(office) == "authority QP"
    assert await left_after({"sub": None, "sid": "d"}) == []
    assert await who_is_in(office) is None
