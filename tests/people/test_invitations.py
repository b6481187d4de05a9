"""A link that works once binds whoever signs in with it."""

import asyncio
import re
from uuid import uuid4

import pytest

from railcst.access import bindings, people
from railcst.events import Actor, Role
from railcst.events.access import PersonBound
from railcst.formats.errors import BadValueError
from railcst.settings import Settings
from railcst_cli import wiring
from railcst_notifier.mail.sender import keep_sending, send_next
from tests.people.mock_provider import provider, settings_for, sign_in, who_is_in
from tests.support.data import railcst
from tests.support.mail_server import text_of
from tests.support.processes import started
from tests.support.stack import Stack, eventually, in_background

__all__ = ["provider"]
LINK = r"http://[^\s<>]+/sign-in/invitation\?code=[\w-]+"


@pytest.fixture
async def context(new_context, provider, smtp):
    provider.claims = {"email": None, "email_verified": None}
    return await new_context(**settings_for(provider), **smtp.settings)


async def invite(office, address, hand_over=True):
    path = f"/people/{address}/invitation"
    return await office.call("administrator", "POST", path, params={"hand_over": hand_over})


async def link_for(office, address):
    return (await invite(office, address)).json()["link"]


async def everything_stored(office):
    pool = office.log.pool
    tables = await pool.fetch("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
    return str([[*map(tuple, await pool.fetch(f"TABLE {name}"))] for (name,) in tables])


async def test_a_mailed_link_works_once_and_nobody_else_can_read_it(office, provider, smtp):
    address = await office.add_person("QO")
    await invite(office, address, hand_over=False)  # The second takes its place in the outbox.
    assert (await invite(office, address, hand_over=False)).json()["link"] is None
    page = await office.http.get("/mail", headers=(await office.session("agency"))["headers"])
    assert page.text.count("Your invitation") == 1 and "code=" not in page.text
    async with in_background(keep_sending(office.context)):
        await eventually(lambda: office.log.pool.fetchval("SELECT count(sent) FROM mails"))
    (mail,) = smtp.to(address)
    link = re.search(LINK, text_of(mail))[0]
    assert link.partition("=")[2] not in await everything_stored(office)

    for _ in ("a scanner", "the person"):
        assert "authority QO" in (await office.http.get(link)).text
    await sign_in(office, provider, link=link)
    assert (await who_is_in(office), provider.asked["prompt"]) == ("authority QO", "login")
    await sign_in(office, provider)
    assert await who_is_in(office) == "authority QO"
    provider.claims |= {"sub": "2"}
    assert "is used" in (await sign_in(office, provider, link=link)).text
    assert (await who_is_in(office), (await office.http.get(link)).status_code) == (None, 401)

    (binding,) = [b for each in await office.get("/access", "auditor") for b in each["bindings"]]
    seen = binding["way"], binding["issuer"], binding["invited_by"]["name"]
    assert seen == ("mailed_link", provider.url, "administrator")
    assert (await office.get("/people", "auditor"))[0]["account"] == "1"
    assert (await invite(office, address)).json()["code"] == "access.already_bound"


async def test_a_link_ends_when_it_is_replaced_or_expires_or_its_person_goes(office, provider):
    async def works(link):
        return (await sign_in(office, provider, link=link)).status_code == 303

    stays, goes, comes = [await office.add_person(state) for state in ("QM", "QN", "QO")]
    replaced, expiring, removed, overtaken = [
        await link_for(office, each) for each in (stays, stays, goes, comes)
    ]
    await office.call("administrator", "DELETE", f"/people/{goes}")
    assert (await invite(office, goes)).status_code == 404
    await bindings.by_address(office.log.pool, bindings.Account("i", "s"), comes, office.clock())
    assert [await works(each) for each in (replaced, removed, overtaken)] == [False] * 3
    office.clock.advance(days=6.9)
    assert (await office.http.get(expiring)).status_code == 200
    office.clock.advance(days=0.2)
    assert not await works(expiring)


async def test_somebody_else_s_account_leaves_the_link_unused(office, provider):
    first, second = [await link_for(office, await office.add_person(s)) for s in ("QM", "QN")]
    await sign_in(office, provider, link=first)
    refusal = (await sign_in(office, provider, link=second)).text
    button = re.search('href="(/sign-in/provider.*?)"', refusal)[1]
    assert "another listed person" in refusal and f"invitation={second.partition('=')[2]}" in button
    assert "invitation=" not in (await sign_in(office, provider, link=first)).text
    provider.claims |= {"sub": "2"}
    await sign_in(office, provider, link=second)
    assert await who_is_in(office) == "authority QN"


async def test_of_two_who_come_at_once_one_is_bound(office):
    pool, link = office.log.pool, await link_for(office, await office.add_person("QO"))
    code, now = link.partition("=")[2], office.clock()
    waiting = "SELECT count(*) >= 2 FROM pg_stat_activity WHERE query = 'SELECT lock_log()' AND "
    waiting += "wait_event_type = 'Lock' AND datname = current_database()"
    async with pool.acquire() as holding, holding.transaction():
        await holding.execute("SELECT lock_log()")
        tries = (bindings.by_invitation(pool, bindings.Account("i", s), code, now) for s in "12")
        both = asyncio.gather(*tries, return_exceptions=True)
        await eventually(lambda: pool.fetchval(waiting))
    assert sorted(isinstance(each, BadValueError) for each in await both) == [False, True]
    assert len(await office.events(PersonBound)) == 1


async def test_the_console_shows_a_link_once(office, provider):
    person, session = await office.list_person("qo", "QO"), await office.session("administrator")
    await office.http.get("/sign-in", params={"token": await office.token("administrator")})
    page = (await office.http.get("/people")).text
    assert "Mail a link to authority QO" in page
    form = {"csrf": re.search('"csrf" value="(.*?)"', page)[1], "hand_over": person}
    shown = await office.http.post("/people", data=form, follow_redirects=True)
    later = (await office.http.get("/people")).text
    assert "Invited until" in later and "code=" not in later
    await sign_in(office, provider, link=re.search(LINK, shown.text)[0])
    assert await who_is_in(office) == "authority QO"
    assert (
        "Account at the provider: 1"
        in (await office.http.get("/people", headers=session["headers"])).text
    )


async def test_the_command_prints_only_a_link_that_is_handed_over(site):
    async def run(*more):
        portal = "--url", site.url, "--token", await site.token("administrator")
        with started("people", "invite", "qo@example.org", *portal, *more) as process:
            return await asyncio.to_thread(process.communicate)

    await site.add_person("QO")
    (nothing, mailed), (link, handed) = await run(), await run("--hand-over")
    assert (nothing, "by mail" in mailed, "only to authority QO" in handed) == ("", True, True)
    assert re.fullmatch(LINK, link.strip())


async def test_a_refused_invitation_is_shown_and_asked_for_again_once_mended(office, smtp):
    async def people_page():
        return (await office.http.get("/people", headers=session["headers"])).text

    session, typo = await office.session("administrator"), await office.add_person("QO")
    smtp.refusals[typo] = "550 no such user"
    await invite(office, typo, hand_over=False)
    await send_next(office.context)
    page = await people_page()
    assert "has refused 1 mail" in page and "invitation was refused" in page
    assert "Invited until" not in page
    await office.call("administrator", "DELETE", f"/people/{typo}")
    anew = {
        "email": "right@example.org",
        "name": "authority QO",
        "role": "authority",
        "state": "QO",
    }
    await office.call("administrator", "POST", "/people", json=anew)
    page = await people_page()
    assert "Invite authority QO again" in page
    person = re.search('name="invite" value="(.*?)">Mail a new link to right@', page)[1]
    await office.http.post("/people", **session | {"data": session["data"] | {"invite": person}})
    await send_next(office.context)
    link = re.search(LINK, text_of(smtp.to("right@example.org")[0]))[0]
    assert (await office.http.get(link)).status_code == 200
    assert "Invite authority QO again" not in await people_page()


async def test_no_link_is_made_that_cannot_work(new_context, tmp_path):
    async with Stack.open(await new_context()) as office:
        refusal = await invite(office, await office.add_person("QO"))
    assert refusal.json()["code"] == "access.invite_needs_provider"
    done = railcst("people", "invite", "qo@example.org", "--data", str(tmp_path), expect=2)
    assert "RAILCST_PUBLIC_URL" in done.stderr


async def test_the_role_of_the_portal_and_the_notifier_is_enough(context, smtp):
    role, url = f"edge_{uuid4().hex}", context.settings.database_url.get_secret_value()
    await context.log.pool.execute(f"CREATE ROLE {role} IN ROLE railcst_service, railcst_access")
    as_role = f"{url}{'&' if '?' in url else '?'}role={role}"
    settings = Settings(**dict(context.settings) | {"database_url": as_role})
    async with wiring.open_context(settings) as edge:
        pool, now, by = edge.log.pool, edge.clock(), Actor("IT desk", Role.ADMINISTRATOR)
        assert await pool.fetchval("SELECT current_user") == role
        smtp.refusals["typo@example.org"] = "550 no such user"
        for address in ("typo@example.org", "right@example.org"):
            await people.remove(pool, "typo@example.org", now, by)
            person = await people.add(pool, Actor("Desk", Role.AGENCY), address, now, by)
            assert len(await bindings.to_invite_again(pool)) == address.startswith("right")
            await bindings.invite(pool, settings, address, now, by, by_mail=True)
            assert await send_next(edge)
        code = re.search(LINK, text_of(smtp.received[0]))[0].partition("=")[2]
        assert await bindings.by_invitation(pool, bindings.Account("i", "s"), code, now) == person
    await context.log.pool.execute(f"DROP ROLE {role}")
