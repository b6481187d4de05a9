"""Cookies, forged forms and redirects."""

import pytest

from railcst.access import tokens

RULES = "/steps/rules"


async def test_a_session_cookie_is_guarded_and_ends_with_its_token_or_its_time(office):
    link = f"/sign-in?token={await office.token('agency')}"
    cookie = (await office.http.get(link, headers={"host": "railcst.example"})).headers[
        "set-cookie"
    ]
    assert all(each in cookie for each in ("HttpOnly", "Secure", "SameSite=lax"))
    assert await office.token("agency") not in cookie

    async def status(session):
        return (await office.http.get("/targets", headers=session["headers"])).status_code

    first = await office.session("agency")
    assert await status(first) == 200
    office.clock.advance(hours=13)
    second = await office.session("agency")
    assert (await status(first), await status(second)) == (303, 200)
    holder = await tokens.holder(office.log.pool, await office.token("agency"), office.clock())
    await tokens.revoke(office.log.pool, holder.token, office.clock())
    assert await status(second) == 303


async def test_a_form_needs_its_session_s_token_and_our_own_origin(office):
    session, other = await office.session("agency"), await office.session("agency")
    step = {"reason": "x", "plan_days": "10", "key": "k"}
    for data, more in [
        ({}, {}),
        (other["data"], {}),
        (session["data"], {"sec-fetch-site": "same-site"}),
        (session["data"], {"origin": "http://127.0.0.1:1"}),
    ]:
        response = await office.http.post(
            RULES, data=step | data, headers=session["headers"] | more
        )
        assert response.status_code == 403
    api = await office.http.post("/api/v1/rules", json={"reason": "x"}, headers=session["headers"])
    assert (api.status_code, await office.size()) == (401, 0)
    for _ in "ab":
        response = await office.http.post(
            RULES, data=step | session["data"], headers=session["headers"]
        )
        assert response.status_code == 303
    assert await office.size() == 3
    assert "default-src 'none'" in response.headers["content-security-policy"]


@pytest.mark.parametrize(
    "back", ["//a.example", "/\\a.example", "https://a.example", "/\t/a.example"]
)
async def test_signing_in_never_leads_elsewhere(office, back):
    query = {"token": await office.token("agency"), "back": back}
    assert (await office.http.get("/sign-in", params=query)).headers["location"] == "/"


async def test_the_list_of_steps_offers_a_role_s_forms_with_every_field_to_type(office):
    session = await office.session("agency")
    listed = (await office.http.get("/requests", headers=session["headers"])).text
    form = "/steps/accident-requests/close"
    assert f"{form}?by_hand=1" in listed and "/steps/cases/close" not in listed

    sent = session["data"] | {"by_hand": "1", "state": "QM", "year": "20x6", "reason": "x"}
    posted = await office.http.post(form, data=sent, headers=session["headers"])
    refused = await office.http.get(posted.headers["location"], headers=session["headers"])
    assert refused.status_code == 422 and '<label for="year">' in refused.text
    linked = await office.http.get(f"{form}?state=QM&year=2026", headers=session["headers"])
    assert "QM was not asked for accident details for 2026" in linked.text
