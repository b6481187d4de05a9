"""A link that works once binds whoever signs in with it."""

import asyncio
import re

import pytest

from railcst.access import bindings
from railcst.events.access import PersonBound
from railcst.formats.errors import BadValueError
from railcst_notifier.mail.sender import keep_sending
from tests.people.mock_provider import provider, settings_for, sign_in, who_is_in
from tests.support.mail_server import text_of
from tests.support.processes import started
from tests.support.stack import eventually, in_background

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
    assert "another listed person" in (await sign_in(office, provider, link=second)).text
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
