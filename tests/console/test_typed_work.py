"""Typed work is never lost, and no page repeats a step."""

import asyncio
import html
import re

from railcst.access import tokens
from railcst.formats import File
from railcst_portal.sign_in import unsent
from tests.support.scenario import CASE

PHONE = {"width": 360, "height": 740}
REPORT = f"/steps/cases/report?case={CASE}"
INTERNAL = re.compile(r"\b[a-z]+_[a-z_]+\b|--[a-z]|\de-0\d")


async def value(visitor, name):
    return await visitor.page.input_value(f'[name="{name}"]')


async def is_plain_and_fits(visitor):
    assert not INTERNAL.findall(await visitor.page.inner_text("main"))
    assert await visitor.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


async def test_a_typed_return_survives_back_a_reload_and_an_error(site, visit):
    await site.load_example(2026)
    qo, head = await visit("QO", viewport=PHONE), await site.size()
    await qo.follow("Enter a return")
    assert await qo.page.locator("main input").count() == 1
    assert await value(qo, "year") == str((await site.get("/round", "QO"))["year"])
    await qo.fill({"Year of the figures": "2024"})
    await qo.follow("Continue")
    train_km = int((await value(qo, "train_km")).replace(",", ""))
    await qo.fill({"Train-km": f"{train_km * 10:,}", "Level crossings": "1.270", "Note": "Census"})
    await qo.follow("Check the return")
    await qo.page.reload()
    await qo.page.wait_for_selector("#errors:focus")
    assert "whole number" in await qo.page.inner_text("#level_crossings-error")
    await is_plain_and_fits(qo)
    await qo.page.click("#errors a")
    await qo.page.wait_for_selector("#level_crossings:focus")
    await qo.fill({"Level crossings": "1,270"})
    await qo.follow("Check the return")
    await qo.page.go_back()
    await qo.page.go_back()
    await qo.page.reload()
    assert (await value(qo, "level_crossings"), await value(qo, "reason")) == ("1,270", "Census")

    await qo.follow("Check the return")
    await qo.page.reload()
    await qo.sees(f"{train_km:,} {train_km * 10:,}", "Census", "Doubt matters Employees in 2026")
    await is_plain_and_fits(qo)
    top = await qo.page.get_by_role("button", name="Confirm and submit").bounding_box()
    assert top["y"] < (await qo.page.locator("main h2").first.bounding_box())["y"]
    await qo.follow("Change level crossings")
    await qo.page.wait_for_selector("#level_crossings:focus")
    await qo.follow("Check the return")
    assert await site.size() == head
    await qo.follow("Confirm and submit")
    await qo.sees("We have received your figures for 2024.")
    await qo.page.reload()
    await qo.page.go_back()
    await qo.sees("There is nothing to check")
    assert len(await site.get("/requests", "QO")) == 1


async def test_a_report_and_its_documents_survive_a_refusal_and_an_ended_session(site, visit):
    await site.load_example(2026)
    qo = await visit("QO", viewport=PHONE)
    await qo.open(f"/steps/cases/plan?case={CASE}")
    await qo.sees("cannot be taken now", "follows the state's report")
    assert await qo.page.locator("main form").count() == 0

    await qo.open(REPORT)
    await qo.fill({"Documents": ("causes.txt", "Causes")})
    await qo.follow("Send the report")
    await qo.sees("Summary: this is needed", "causes.txt")
    await qo.fill({"Summary": "Night work", "Documents": ("annex.txt", "Annex")})
    site.clock.advance(hours=13)
    await qo.follow("Send the report")
    await qo.sees("We have kept all that you typed")
    await qo.fill({"Access token": await site.token("QO 2")})
    await qo.follow("Sign in")
    assert "annex.txt" not in await qo.page.content() and await value(qo, "summary") == ""

    await qo.open(f"/sign-in?token={await site.token('QO')}")
    await qo.open(REPORT)
    await qo.follow("Send the report")
    await qo.sees("Night work", "causes.txt", "annex.txt")
    await is_plain_and_fits(qo)
    await qo.page.go_back()
    await qo.fill({"Remove causes.txt": True})
    await qo.follow("Send the report", "Confirm")
    await qo.sees("We have received your report.")
    await qo.open(f"/cases/{CASE}")
    assert "causes.txt" not in await qo.page.content()
    assert await qo.download("annex.txt") == b"Annex"


class Person:
    """Sends a page's hidden fields back, as a browser does."""

    def __init__(self, office, session):
        self.http, self.headers = office.http, session["headers"]

    async def get(self, path):
        return await self.http.get(path, headers=self.headers)

    async def form(self, path):
        found = re.findall('type="hidden" name="(.*?)" value="(.*?)"', (await self.get(path)).text)
        return {name: html.unescape(text) for name, text in found}

    async def post(self, path, data, **more):
        response = await self.http.post(path, data=data, headers=self.headers, **more)
        assert response.status_code in (303, 403), response.text
        return response.headers.get("location")


async def kept(office):
    return await office.log.pool.fetchval("SELECT count(*) FROM unsent_forms")


async def test_only_a_form_that_we_gave_out_is_kept_and_only_for_its_author(office):
    path, typed = "/steps/rules", {"reason": "Typed once", "plan_days": "10"}
    first = Person(office, await office.session("agency"))
    form, nobody = await first.form(path) | typed, Person(office, await office.session(None))
    for author in ({"author": ""}, {"author": form["author"][:-1] + "x"}):
        assert "kept" not in await nobody.post(path, form | author)
    assert await kept(office) == 0

    colleague = Person(office, await office.session("agency 2"))
    assert await colleague.post(path, form) is None
    assert "Typed once" not in (await colleague.get(path)).text
    again = Person(office, await office.session("agency"))
    shown = await again.get(await again.post(path, form))
    assert "Typed once" in shown.text and "Nothing was sent" in shown.text
    assert await office.size() == 0

    office.clock.advance(days=32)
    assert "kept" not in await nobody.post(path, form)
    await office.session("commission")
    assert await kept(office) == 0


async def test_what_one_person_can_have_kept_is_bounded(office, monkeypatch):
    monkeypatch.setattr(unsent, "MOST_FORMS", 2)
    monkeypatch.setattr(unsent, "MOST_BYTES", 100)
    pool, now = office.log.pool, office.clock()
    holder = await tokens.holder(pool, await office.token("QO"), now)

    async def left_after(address, size):
        await unsent.keep(pool, holder, address, {}, [File("a", b"x" * size)], now)
        return "".join([each for each in "abcd" if await unsent.find(pool, holder, each, now)])

    sizes = {"a": 1, "b": 1, "c": 50, "d": 50}
    assert [await left_after(*each) for each in sizes.items()] == ["a", "ab", "bc", "d"]


async def test_a_file_is_kept_asked_about_in_plain_words_and_submitted_once(office):
    qm = Person(office, await office.session("QM"))

    async def shown(data, content=None):
        files = {"files": ("r.csv", content)} if content else None
        response = await qm.get(await qm.post("/upload", data, files=files))
        response = await qm.get(response.headers["location"]) if response.is_redirect else response
        text = html.unescape(re.sub("<[^>]*>", " ", response.text.partition("<main")[2]))
        assert not INTERNAL.findall(text)
        return text

    table = "Year;Passengers killed;Track-km\n2024;3*;1,270\n* after the Zorbek review\n"
    assert "choose the decimal mark" in await shown(await qm.form("/upload"), table)
    text = await shown(await qm.form("/upload") | {"options.decimal": "point"})
    assert text.count("Zorbek") == 1 and "footnote mark" not in text and "1,270" in text
    confirmation = await qm.form("/upload?show=check")
    first = await qm.post("/upload", confirmation)
    assert "done=" in first and await qm.post("/upload", confirmation) == first
    assert (len(await office.get("/requests", "QM")), await kept(office)) == (1, 0)


async def test_a_double_click_and_a_reload_issue_one_token(office):
    await office.list_person("reporter", "QM", "Reporter 1")
    session = await office.session("reporter")
    person, before = Person(office, session), len(await office.get("/tokens", "reporter"))
    form = await person.form("/account") | {"days": "5"}
    clicks = (office.http.post("/account", data=form, headers=session["headers"]) for _ in "ab")
    (cookie,) = {
        each.headers["set-cookie"].partition(";")[0] for each in await asyncio.gather(*clicks)
    }
    page = await office.http.get(
        "/account", headers={"cookie": f"{person.headers['cookie']}; {cookie}"}
    )
    assert "Max-Age=0" in page.headers["set-cookie"]
    office._tokens["new"] = re.search(r"rcst_[\w-]+", page.text)[0]
    assert len(await office.get("/tokens", "new")) == before + 1
    assert "rcst_" not in (await person.get("/account")).text
