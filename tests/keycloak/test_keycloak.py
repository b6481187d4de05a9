"""Sign-in, invitations, each client authentication and both logouts, in a real browser."""

import asyncio
import json
import re
import secrets
from base64 import b64encode
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding
from joserfc.jwk import ECKey, RSAKey
from pydantic import SecretStr

from railcst.connections import NotWorkingError
from railcst_cli.embedded.server import free_port
from railcst_notifier.mail.sender import keep_sending
from railcst_portal.sign_in.trial import try_provider
from tests.keycloak.server import PASSWORD
from tests.support.mail_server import text_of
from tests.support.stack import eventually, in_background

SECRET = "s3cret+/ with: 32 or more characters"


def _pem_with_certificate(file):
    key, now = RSAKey.generate_key(2048), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=railcst")
    builder = x509.CertificateBuilder(name, name, key.public_key, 1, now, now + timedelta(1))
    certificate = builder.sign(key.private_key, SHA256())
    file.write_bytes(key.as_pem(private=True) + certificate.public_bytes(Encoding.PEM))
    encoded = b64encode(certificate.public_bytes(Encoding.DER)).decode()
    return {"jwt.credential.certificate": encoded}


def _jwk(file):
    key = ECKey.generate_key("P-256", {"kid": "one", "use": "sig", "alg": "ES256"})
    file.write_text(json.dumps(key.as_dict(private=True)))
    public = json.dumps({"keys": [key.as_dict(private=False)]})
    return {"use.jwks.string": "true", "jwks.string": public}


CLIENTS = {
    "basic": ("client_secret_basic", "client-secret", None),
    "post": ("client_secret_post", "client-secret", None),
    "secret-jwt": ("client_secret_jwt", "client-secret-jwt", None),
    "pem": ("private_key_jwt", "client-jwt", _pem_with_certificate),
    "jwk": ("private_key_jwt", "client-jwt", _jwk),
}


@pytest.fixture
def client():
    return "basic"


@pytest.fixture
async def context(new_context, keycloak, client, smtp, tmp_path):
    method, authenticator, write_key = CLIENTS[client]
    name, port, file = secrets.token_hex(4), free_port(), tmp_path / "client.key"
    attributes = write_key(file) if write_key else {}
    keycloak.add_client(name, f"http://127.0.0.1:{port}", authenticator, SECRET, attributes)
    proof = {"oidc_client_key_file": file} if write_key else {"oidc_client_secret": SECRET}
    about = {"oidc_issuer": keycloak.issuer, "oidc_client_id": name, "oidc_client_auth": method}
    return await new_context(port=port, **about, **proof, **smtp.settings)


async def listed(site, keycloak, *, is_verified=True):
    """Their name at Keycloak, and their id there."""
    name = secrets.token_hex(4)
    await site.list_person(name, "QO")
    return name, keycloak.add_user(name, is_verified=is_verified)


async def sign_in(visitor, name, start="/sign-in"):
    """It fails unless Keycloak asks for the password. Its pages are not ours to check."""
    page = visitor.page
    await visitor.open(start)
    await page.get_by_role("link", name="Sign in through your institution").click()
    await page.fill("#username", name)
    await page.fill("#password", PASSWORD)
    await page.click("#kc-login")
    await page.wait_for_selector("a.brand")


async def is_in(visitor):
    return (await visitor.page.request.get("/api/v1/me")).ok


@pytest.mark.parametrize("client", CLIENTS)
async def test_each_way_to_authenticate_the_client(site, keycloak, browser, client):
    (name, _), visitor = await listed(site, keycloak), await browser()
    await sign_in(visitor, name)
    assert await is_in(visitor)

    settings, write_key = site.context.settings, CLIENTS[client][2]
    assert "does not refuse the client" in await try_provider(settings)
    if write_key:
        write_key(settings.oidc_client_key_file)
    wrong = settings.model_copy(update={"oidc_client_secret": SecretStr(SECRET.upper())})
    with pytest.raises(NotWorkingError, match="refuses the client"):
        await try_provider(wrong)


async def test_an_invitation_lets_in_whom_the_provider_does_not_vouch_for(
    site, keycloak, browser, smtp
):
    (name, _), visitor = await listed(site, keycloak, is_verified=False), await browser()
    await sign_in(visitor, name)
    await visitor.sees("does not vouch")
    await site.call("administrator", "POST", f"/people/{name}@example.org/invitation")
    async with in_background(keep_sending(site.context)):
        await eventually(lambda: site.log.pool.fetchval("SELECT count(sent) FROM mails"))
    (mail,) = smtp.to(f"{name}@example.org")
    link, invited = re.search(r"http://\S+", text_of(mail))[0], await browser()
    await sign_in(invited, name, link)
    assert await is_in(invited)
    await visitor.open("/sign-in/provider")
    assert await is_in(visitor)
    await visitor.open(link)
    await visitor.sees("This invitation is used")


async def test_after_signing_out_the_next_person_is_asked_for_a_password(site, keycloak, browser):
    (name, user), visitor = await listed(site, keycloak), await browser()
    await sign_in(visitor, name)
    assert keycloak.administer("GET", f"/users/{user}/sessions").json()
    await visitor.page.get_by_role("button", name="Sign out").click()
    await visitor.page.wait_for_url(f"{site.url.rstrip('/')}/sign-in?signed_out=1")
    assert not keycloak.administer("GET", f"/users/{user}/sessions").json()
    assert not await is_in(visitor)
    await sign_in(visitor, name)


async def test_a_session_that_keycloak_ends_is_ended_here(site, keycloak, browser):
    (name, user), first, second = await listed(site, keycloak), await browser(), await browser()
    await sign_in(first, name)
    (session,) = keycloak.administer("GET", f"/users/{user}/sessions").json()
    await sign_in(second, name)
    # In a thread, as Keycloak calls the portal before it answers.
    await asyncio.to_thread(keycloak.administer, "DELETE", f"/sessions/{session['id']}")
    assert (await is_in(first), await is_in(second)) == (False, True)
    await asyncio.to_thread(keycloak.administer, "POST", f"/users/{user}/logout")
    assert not await is_in(second)
