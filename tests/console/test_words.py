"""Every kind of page that each role can reach by links."""

import re
from urllib.parse import parse_qs, urlsplit

from tests.support.pages import Page
from tests.support.scenario import CASE

ROLES = ("QO", "agency", "commission", "auditor", "administrator", "consumer")
NOT_PEOPLES_WORDS = re.compile(
    r"\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b"  # train_km
    r"|(?<![\w-])--[a-z][a-z-]+"  # --columns
    r"|(?<![\w-])\d+(?:\.\d+)?[eE][-+]\d+\b"  # 2.46e-08
    r"|\b(?:draft|targets|return|indicators|accidents|edition|case)/\w+"  # draft/2026/QO
)
RAW_EVENT_OR_COMMANDS = re.compile(r"/log/\d+|/help/bundles")


def kind_of(link):
    """Receipts differ by their step, so each is a kind of its own."""
    url = urlsplit(link)
    path = url.path if url.path.startswith("/requests/") else re.sub(r"\d+|Q[M-Z]", "_", url.path)
    return path, frozenset(parse_qs(url.query).keys() - {"back"})


async def crawl(office, who):
    headers = (await office.session(who))["headers"]
    waiting = ["/", "/returns/QO/2024"] if who == "QO" else ["/"]
    kinds = set(map(kind_of, waiting))
    while waiting:
        response = await office.http.get(link := waiting.pop(0), headers=headers)
        assert response.status_code in (200, 303), (who, link)
        if not response.headers.get("content-type", "").startswith("text/html"):
            continue
        yield link, (page := Page(response.text))
        for each in page.links:
            if each.startswith("/") and "as_of" not in each and kind_of(each) not in kinds:
                kinds.add(kind_of(each))
                waiting.append(each)


async def test_every_page_uses_people_s_words_and_lies_under_a_tab(office):
    await office.load_example(2026)
    await office.add_person("QO")
    await office.submit("state,year,train_km,total_killed\nQO,2024,1500000000,1\n", "QO")
    figure = {"state": "QO", "year": 2024, "figure": "train_km"}
    await office.do("agency", "/figures/question", **figure, question="So many?")
    await office.do("QO", "/cases/report", case=CASE, summary="Night work")
    await office.do("agency", "/targets/propose", year=2021)
    await office.do("agency", "/rules", step4="plain_quantile", reason="Agreed")
    await office.do("agency", "/assessments/consult", year=2026)
    amended = {"name": "example", "state": "QO", "unit": "2", "applies_from": 2026}
    await office.do("commission", "/targets/amend", **amended, value="2.46e-8", reason="Erratum")

    words, without_tab, reached = {}, set(), {who: set() for who in ROLES}
    for who in ROLES:
        async for link, page in crawl(office, who):
            path = urlsplit(link).path
            reached[who].add(path)
            if not RAW_EVENT_OR_COMMANDS.fullmatch(path):
                for found in NOT_PEOPLES_WORDS.finditer(page.text):
                    around = page.text[max(found.start() - 40, 0) : found.end() + 20]
                    words.setdefault(kind_of(link)[0], set()).add(around)
            header = page.html.partition("</header>")[0]
            tabs = re.search(r'<nav aria-label="Main">.*?</nav>', header, re.DOTALL)[0]
            assert tabs.count("<li>") <= 6
            if "aria-current" not in header:
                without_tab.add(path)
    assert not words, "\n".join(f"{path}: {sorted(found)[:3]}" for path, found in words.items())
    assert without_tab == set()

    for_all = {"/overview", "/europe", "/targets", "/editions", "/help/calendar"}
    for_insiders = {"/doubts", "/accident-requests", "/cases", "/requests", "/approvals", "/mail"}
    assert for_all <= reached["consumer"]
    assert for_all | for_insiders | {"/returns", "/upload", "/enter"} <= reached["QO"]
    assert for_all | for_insiders | {"/upload", "/log"} <= reached["agency"]
    assert "/people" in reached["administrator"] & reached["auditor"]
