"""Mail servers that are slow, refuse the login or an address, or want a token."""

import asyncio
from contextlib import asynccontextmanager
from urllib.parse import parse_qsl
from uuid import uuid4

import pytest
from aiosmtplib.protocol import SMTPProtocol
from starlette.applications import Starlette
from starlette.responses import JSONResponse
from starlette.routing import Route

from railcst.access import mails
from railcst.connections import NotWorkingError
from railcst.messaging.web import listen, serve, url_of
from railcst.settings import Settings
from railcst.text import code_of
from railcst_notifier.mail import outbox, sender
from railcst_notifier.mail.sender import keep_sending, send_next
from railcst_notifier.mail.trial import try_mail_server
from tests.support.stack import eventually, in_background


@pytest.fixture
async def context(new_context, smtp):
    return await new_context(**smtp.settings | {"mail_retry_seconds": 600})


async def write_to(context, *addresses):
    """One mail each, in this order. Lists those who are not listed."""
    for address in addresses:
        await context.log.pool.execute(
            """INSERT INTO people (id, name, role, added, email)
               VALUES ($1, $1, 'agency', now(), $2) ON CONFLICT DO NOTHING""",
            *(uuid4().hex[:12], address),
        )
        await context.log.pool.execute(
            """INSERT INTO mails (id, person, subject, body, cases, written, not_before)
               SELECT $1, id, 'Grüße', 'Text', '{}', now(), now() FROM people WHERE email = $2""",
            *(uuid4(), address),
        )


async def send_all(context):
    while await send_next(context):
        pass


def until(context, condition):
    return eventually(lambda: context.log.pool.fetchval(f"SELECT {condition}"))


async def test_a_slow_mail_holds_up_no_other_and_no_replica_takes_it(context, smtp, monkeypatch):
    monkeypatch.setattr(sender, "_SLOW_SECONDS", 0.01)
    monkeypatch.setattr(sender, "_RENEW_SECONDS", 0.05)
    smtp.slow.add("slow@example.org")
    await write_to(context, "slow@example.org", "a@example.org", "b@example.org")
    async with in_background(keep_sending(context)):
        await until(context, "count(sent) = 2 FROM mails")
        query = "UPDATE mails SET not_before = now() + interval '9 seconds' WHERE sent IS NULL"
        await context.log.pool.execute(query)  # The lease has nearly run out.
        await until(context, "not_before > now() + interval '9 s' FROM mails WHERE sent IS NULL")
        assert not await send_next(context)
        smtp.slow.clear()
        await until(context, "count(sent) = 3 FROM mails")
    assert len(smtp.received) == 3


async def test_a_shutdown_waits_neither_for_the_server_nor_for_a_renewal(
    context, smtp, monkeypatch
):
    renewing, renew = asyncio.Event(), outbox.renew

    async def hanging(pool, mail):
        if not smtp.received:
            return await renew(pool, mail)
        renewing.set()
        await asyncio.Event().wait()

    monkeypatch.setattr(sender, "_RENEW_SECONDS", 0.05)
    monkeypatch.setattr(outbox, "renew", hanging)
    smtp.slow.add("slow@example.org")
    await write_to(context, "slow@example.org")
    async with in_background(keep_sending(context)) as (sending,):
        await renewing.wait()
    assert sending.cancelled() and await mails.count_unsent(context.log.pool) == 1


async def test_each_answer_is_awaited_as_long_as_rfc_5321_says(context, monkeypatch):
    waits, read = [], SMTPProtocol.read_response

    def noting(protocol, timeout):
        waits.append(timeout)
        return read(protocol, timeout)

    monkeypatch.setattr(SMTPProtocol, "read_response", noting)
    await write_to(context, "a@example.org")
    await send_all(context)
    *for_commands, for_the_mail, _for_quit = waits
    assert (min(for_commands), for_the_mail) == (300, 600)


async def test_a_replica_that_lost_its_lease_hands_nothing_over(context, smtp):
    await write_to(context, "a@example.org")
    frozen = await outbox.claim(context.log.pool)
    await context.log.pool.execute(
        "UPDATE mails SET not_before = now(); UPDATE mail_server SET probe_until = now()"
    )
    await send_all(context)
    await sender._Sender(context).send(frozen)
    assert len(smtp.received) == 1


async def test_a_refused_login_pauses_every_mail_and_one_probe_follows(context, smtp):
    pool, smtp.password = context.log.pool, "changed"
    await write_to(context, *(f"{name}@example.org" for name in "abcdef"))
    for probes in (1, 2):
        await asyncio.gather(*(send_all(context) for _replica in range(4)))
        assert smtp.logins == ["PLAIN"] * probes
        pause = await pool.fetchval("SELECT not_before - now() FROM mail_server")
        assert pause.total_seconds() > (500, 800)[probes - 1]
        await pool.execute("UPDATE mail_server SET not_before = now()")
    held_up = await mails.held_up(pool)
    assert [code_of(why) for *_, why in held_up] == ["mail_server.password_refused"] * 6
    assert "535 5.7.8 not with *** ***" in held_up[0][2]
    await send_all(context)
    smtp.password = "p@ss"
    async with in_background(keep_sending(context)):  # A restart need not sit out the pause.
        await until(context, "count(sent) = 6 FROM mails")


async def test_a_refusal_is_given_up_shown_and_tried_again_when_asked(office, smtp):
    context, pool = office.context, office.log.pool
    smtp.refusals = {"gone@example.org": "550 <GONE@example.org> <b>", "full@example.org": "452 x"}
    smtp.answers.append("554 spam: https://example.org/sign-in/invitation?code=SECRET")
    await write_to(context, "gone@example.org", "full@example.org", "spam@example.org")
    await send_all(context)
    assert (await mails.count_unsent(pool), await mails.count_refused(pool)) == (1, 2)
    session = await office.session("administrator")
    page = (await office.http.get("/mail/refused", headers=session["headers"])).text
    assert "550 [address] &lt;b&gt;" in page and "554 spam" in page
    assert 'href="/mail/refused"' in page
    assert "full@" not in page and "SECRET" not in page
    other = await office.session("agency")
    assert (await office.http.get("/mail/refused", headers=other["headers"])).status_code == 403
    assert (await office.http.post("/mail/refused", **other)).status_code == 403

    smtp.refusals.clear()
    (gone,) = (each for each in await mails.refused(pool) if each.address.startswith("gone"))
    for chosen, left in (({"person": gone.person}, 1), ({}, 0)):
        await office.http.post("/mail/refused", **session | {"data": session["data"] | chosen})
        await send_all(context)
        assert await mails.count_refused(pool) == left and len(smtp.to(gone.address)) == 1


@pytest.mark.parametrize("steps", [["change"], ["remove", "add"], ["add", "remove"]])
async def test_refused_mail_goes_to_the_mended_address(context, smtp, steps):
    pool, smtp.refusals = context.log.pool, {"typo@example.org": "550 no such user"}
    await write_to(context, "typo@example.org")
    await send_all(context)
    ((person, refused),) = await pool.fetch("SELECT person, refused FROM mails")
    add = "INSERT INTO people (id, name, role, added, email) VALUES ('{}', $1, '{}', '{}', '{}')"
    await pool.execute(add.format("namesake", "auditor", refused, "other@example.org"), person)
    await pool.execute("UPDATE people SET email = email")
    queries = {
        "change": "UPDATE people SET email = 'right@example.org' WHERE id = $1",
        "remove": "UPDATE people SET email = NULL, removed = now() WHERE id = $1",
        "add": add.format("anew", "agency", refused, "right@example.org"),
    }
    for step in steps:
        assert not await send_next(context)
        await pool.execute(queries[step], person)
    await send_all(context)
    assert [each["To"] for each in smtp.received] == ["right@example.org"]
    assert not await mails.count_refused(pool)


async def test_an_address_outside_ascii_goes_where_the_server_takes_it(context, smtp):
    await write_to(context, "žofie@dráha.example")
    await send_all(context)
    smtp.stop()
    smtp.utf8 = False
    smtp.start()
    await write_to(context, "žofie@dráha.example", "a@straße.example")
    await send_all(context)
    assert [(each["To"], each["Subject"]) for each in smtp.received] == [
        ("žofie@xn--drha-6na.example", "[railcst] Grüße"),
        ("a@xn--strae-oqa.example", "[railcst] Grüße"),
    ]
    (refused,) = await mails.refused(context.log.pool)
    assert code_of(refused.why) == "mail_server.needs_utf8"


@asynccontextmanager
async def oauth(smtp):
    """Gives the settings, and the forms that the provider got."""
    asked, token = [], smtp.token

    async def issue(request):
        asked.append(form := dict(parse_qsl((await request.body()).decode())))
        if form["client_secret"] == "the client's secret":
            return JSONResponse({"access_token": token, "expires_in": 3599})
        why = {"error": "invalid_client", "error_description": f"not {form['client_secret']}"}
        return JSONResponse(why, 401)

    with listen("127.0.0.1", 0) as listener:
        own = {
            "smtp_url": f"smtp://127.0.0.1:{smtp.port}",
            "smtp_oauth_token_url": f"{url_of(listener)}/token",
            "smtp_oauth_client_id": "railcst",
            "smtp_oauth_client_secret": "the client's secret",
        }
        app = Starlette(routes=[Route("/token", issue, methods=["POST"])])
        async with in_background(serve(app, listener)):
            yield smtp.settings | own, asked


async def test_one_oauth_token_serves_until_it_is_refused(new_context, smtp):
    async with oauth(smtp) as (settings, asked):
        context = await new_context(**settings)
        await write_to(context, "a@example.org", "b@example.org")
        async with in_background(keep_sending(context)):
            await until(context, "count(sent) = 2 FROM mails")
            assert [(each["grant_type"], each["scope"]) for each in asked] == [
                ("client_credentials", "https://outlook.office365.com/.default")
            ]
            smtp.token = "another"
            await write_to(context, "c@example.org")
            await until(context, "failures > 1 FROM mail_server")
        ((*_, why),) = await mails.held_up(context.log.pool)
        assert len(asked) > 1 and "(535 5.7.3 not with *** ***)" in why
        with pytest.raises(NotWorkingError, match=r"\(401 invalid_client not \*\*\*\)"):
            await try_mail_server(Settings(**settings | {"smtp_oauth_client_secret": "old one"}))


async def test_a_trial_logs_in_once_and_says_what_to_mend(smtp):
    async def fault(**changed):
        with pytest.raises(NotWorkingError) as raised:
            await try_mail_server(Settings(**smtp.settings | changed))
        return code_of(raised.value).removeprefix("mail_server.")

    assert "with TLS, accepts the password" in await try_mail_server(Settings(**smtp.settings))
    assert (smtp.logins, smtp.received) == (["PLAIN"], [])
    assert await fault(smtp_url=f"smtp://127.0.0.1:{smtp.port}") == "login_needed"
    assert await fault(smtp_ca_file=None) == "untrusted"
    assert await fault(smtp_ca_file=__file__) == "bad_ca_file"
    smtp.password = "a#b/c?d@e%f:g"
    assert await fault() == "password_refused"
    as_typed = {"smtp_url": f"smtp://railcst:{smtp.password}@127.0.0.1:{smtp.port}"}
    assert await try_mail_server(Settings(**smtp.settings | as_typed))
    smtp.stop()
    assert await fault() == "unreachable"
