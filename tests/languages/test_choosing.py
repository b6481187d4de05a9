"""Who gets which language, the switch, and the pages around all the others."""

import html
import re

import pytest

from railcst.access import people
from railcst.text.language import is_english
from tests.support.pages import Page
from tests.support.pseudo_language import PSEUDO, pseudo_language, untranslated

HELP = ("", "/calendar", "/terms", "/steps", "/contact", "/accessibility", "/bundles")
BROWSER = {"accept-language": PSEUDO}


@pytest.fixture(autouse=True)
def pseudo(tmp_path):
    with pseudo_language(tmp_path):
        yield


async def get(office, who, path, **more):
    headers = (await office.session(who))["headers"] | BROWSER | more
    return await office.http.get(path, headers=headers)


def language_of(response):
    code = response.headers["content-language"]
    assert f'<html lang="{code}">' in response.text
    assert response.headers["vary"] == "Accept-Language, Cookie"
    return code


async def test_the_browser_chooses_but_not_for_staff_or_the_api(office):
    for header, code in {
        "ja, BG-bg;q=0.8, en;q=0.5": PSEUDO,
        "bg;q=0.4, en-GB": "en",
        "bg;q=0": "en",
        "bg;q=much,,;": "en",
        "*": "en",
    }.items():
        answer = await office.http.get("/sign-in", headers={"accept-language": header})
        assert language_of(answer) == code, header
    for who in ("QM", "consumer"):
        assert language_of(await get(office, who, "/help")) == PSEUDO
    for who in ("agency", "commission", "auditor", "administrator"):
        for path in ("/help", "/no-such-page", "/sign-in"):
            answer = await get(office, who, path)
            assert language_of(answer) == "en" and 'id="languages"' not in answer.text
    refused = await office.call("QM", "GET", "/people", headers=BROWSER)
    assert refused.json() == (await office.call("QM", "GET", "/people")).json()
    assert "not the authority" in refused.json()["detail"]
    assert is_english()


async def test_a_listed_language_comes_after_the_switch_and_before_the_browser(office):
    await people.set_language(office.log.pool, await office.list_person("QP", "QP"), PSEUDO)
    headers = (await office.session("QP"))["headers"] | {"accept-language": "en"}
    assert language_of(await office.http.get("/help", headers=headers)) == PSEUDO
    headers["cookie"] += "; railcst_language=en"
    assert language_of(await office.http.get("/help", headers=headers)) == "en"


async def test_the_switch_is_remembered_and_leads_only_to_our_pages(office):
    here = "/sign-in?back=%2Fcases%3Fyear%3D2026"
    links = Page((await get(office, None, here)).text).links
    (to_english,) = (each for each in links if each.startswith("/language"))
    assert (await office.http.get(to_english)).headers["location"] == here
    assert language_of(await office.http.get(here, headers=BROWSER)) == "en"

    from_mail = await office.http.get(f"/help?a=1&lang={PSEUDO}", follow_redirects=True)
    assert (language_of(from_mail), from_mail.url.raw_path) == (PSEUDO, b"/help?a=1")
    for back in ("//example.org", "https://example.org", "/\\example.org", "/\t/example.org"):
        answer = await office.http.get("/language", params={"code": "en", "back": back})
        assert answer.headers["location"] == "/"
    assert (await office.http.get("/language?code=xx")).status_code == 404


async def test_the_switch_keeps_what_is_typed_and_takes_no_step(office):
    session, form = await office.session("QM"), "/enter?year=2024"
    shown, size = (
        (await office.http.get(form, headers=session["headers"])).text,
        await office.size(),
    )
    button = rf'lang="{PSEUDO}" form="(\w+)" formnovalidate name="(\w+)" value="(.*?)"'
    owner, name, onward = map(html.unescape, re.search(button, shown).groups())
    assert re.search(rf'<form method="post"[^>]* id="{owner}"', shown)
    author = re.search('"author" value="(.*?)"', shown)[1]
    typed = session["data"] | {"author": author, "reason": "Half done", name: onward}
    sent = await office.http.post(form, data=typed, headers=session["headers"])
    assert sent.headers["location"] == onward
    assert (await office.http.get(onward)).headers["location"] == form
    again = await office.http.get(form, headers=session["headers"] | BROWSER)
    assert "Half done" in again.text and await office.size() == size


async def test_the_frame_home_and_help_have_no_untranslated_text(office):
    await office.load_example(2026)
    await office.list_person("QP", "QP")
    commands = ("railcst audit key --url URL --token TOKEN > key.txt", "bundle.json", "key.txt")
    own = (
        *commands,
        "example",
        *(f"authority Q{each}" for each in "MNOP"),
        "railcst audit verify --bundle bundle.json --key key.txt",
    )
    visits = [
        *((None, path) for path in ("/sign-in?kept=1", "/sign-in?token=x", "/help/contact", "/x")),
        *(("QO", f"/help{each}") for each in HELP),
        *((who, "/") for who in ("QM", "QN", "QO")),
        *(("QP", path) for path in ("/account", "/log", "/help?as_of=2", "/help?as_of=x")),
    ]
    pages = {visit: Page((await get(office, *visit)).text) for visit in visits}
    own += tuple(re.findall('name="revoke" value="(.*?)"', pages["QP", "/account"].html))
    left = {visit: untranslated(page.text, own) for visit, page in pages.items()}
    assert not any(left.values()), str({visit: words for visit, words in left.items() if words})
    assert any("/legal-content/BG/" in each for each in pages["QO", "/help"].links)
