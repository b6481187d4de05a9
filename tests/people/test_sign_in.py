"""What a provider must show before anyone gets in. This one can be made to misbehave."""

import re
from pathlib import Path

import pytest
from joserfc.jwk import OctKey
from structlog.testing import capture_logs

from railcst.connections import NotWorkingError
from railcst_portal.sign_in.trial import try_provider
from tests.people.mock_provider import SECRET, context, new_key, provider, sign_in, who_is_in

__all__ = ["context", "provider"]
# Made up, in the shapes that the makers' manuals give.
ENTRA = {"email_verified": None, "tid": "9188", "oid": "5be1", "ver": "2.0"}
OKTA = {"email_verified": None, "amr": ["pwd"], "idp": "00o1", "jti": "ID.1", "ver": 1}
VOUCHED = {"sub": "1", "email": "qo@example.org", "email_verified": True}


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


async def test_an_address_counts_only_with_the_word_that_comes_beside_it(office, provider):
    await office.add_person("QO")
    for claims, userinfo, cause in (
        (ENTRA, {"sub": "1", "email": "qo@example.org"}, "does not vouch"),
        (ENTRA | {"xms_edov": False}, VOUCHED, "does not vouch"),
        (
            ENTRA | {"xms_edov": True, "email": None},
            VOUCHED | {"email_verified": None},
            "not vouch",
        ),
        ({"email_verified": False, "xms_edov": True}, VOUCHED, "does not vouch"),
        (OKTA, VOUCHED | {"email_verified": False}, "does not vouch"),
        (OKTA, {"sub": "1", "email_verified": True}, "does not vouch"),
        (OKTA, VOUCHED | {"email": "stranger@example.org"}, "not listed"),
        (OKTA, VOUCHED | {"sub": "2"}, "another person"),
        (OKTA, None, "ask an administrator for an invitation"),
    ):
        provider.claims, provider.userinfo = claims, userinfo
        response = await sign_in(office, provider)
        assert (response.status_code, cause in response.text) == (401, True), (claims, userinfo)


async def test_the_tokens_of_entra_and_okta_let_a_listed_person_in(office, provider):
    for state, claims in (
        ("QM", ENTRA | {"xms_edov": True}),
        ("QN", ENTRA | {"xms_edov": "1"}),
        ("QO", OKTA),
        ("QP", OKTA | {"email": None}),
    ):
        own = {"sub": state, "email": await office.add_person(state)}
        provider.claims = own | claims
        provider.userinfo = None if "xms_edov" in claims else VOUCHED | own
        await sign_in(office, provider)
        assert await who_is_in(office) == f"authority {state}"


async def test_an_address_may_be_in_any_script_and_no_other_letter_stands_in(office, provider):
    async def add(address):
        person = {"email": address, "name": "Desk", "role": "agency"}
        return await office.call("administrator", "POST", "/people", json=person)

    for address in ("a\u202eb@example.org", "a\xa0b@example.org", "\xe9" * 125 + "@example.org"):
        assert (await add(address)).status_code == 422
    for address in ("kate@example.org", "δοκιμή@παράδειγμα.example", "zoe\u0308@example.org"):
        assert (await add(address)).status_code == 201
    for address, status in (
        ("\N{KELVIN SIGN}ate@example.org", 401),
        ("δοκιμή@παράδειγμα.example", 303),
        ("Zo\xeb@example.org", 303),
    ):
        provider.claims = {"sub": ascii(address), "email": address}
        assert (await sign_in(office, provider)).status_code == status


async def test_the_provider_s_own_error_is_logged_without_a_secret(office, provider):
    settings = office.context.settings
    assert "does not refuse the client" in await try_provider(settings)
    provider.refusal = {"error": "invalid_client", "error_description": f"{SECRET} has expired"}
    with capture_logs() as logged:
        refused = await sign_in(office, provider)
        await sign_in(office, provider, code=None, error="access_denied", error_description="No")
    assert "invalid_client: [secret] has expired" in str(logged) and "denied: No" in str(logged)
    assert SECRET not in str(logged) + refused.text
    with pytest.raises(NotWorkingError, match=r"\[secret\] has expired.*_CLIENT_SECRET"):
        await try_provider(settings)
    for change, remedy in (
        ({"oidc_issuer": f"{provider.url}/"}, "must be exactly that"),
        ({"oidc_client_auth": "private_key_jwt"}, "needs RAILCST_OIDC_CLIENT_KEY_FILE"),
        ({"oidc_client_key_file": Path(__file__)}, "must hold a private RSA or EC key"),
    ):
        with pytest.raises(NotWorkingError, match=remedy):
            await try_provider(settings.model_copy(update=change))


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
    assert not await office.log.pool.fetchval("SELECT count(id_token) FROM sessions")
    listed = await office.get("/access", "auditor", role="authority")
    assert len(listed) == 4 and all(each["revoked"] for each in listed)


async def test_the_list_keeps_its_last_administrator(office):
    address = await office.add_person("administrator")
    assert "the last" in (await office.call("administrator", "DELETE", f"/people/{address}")).text
    await office.add_person("administrator 2")
    assert (await office.call("administrator", "DELETE", f"/people/{address}")).status_code == 204
