"""The pages of results and records have no text that cannot be translated."""

import re
from html import unescape

from tests.support.pseudo_language import pseudo_language, untranslated
from tests.support.scenario import CASE

PUBLIC = (
    *("/overview", "/europe", "/editions", "/editions/2026", "/states/QO", "/targets"),
    *("/targets/example", "/target?name=example&state=EU&unit=2"),
    *("/target?name=example&state=QO&unit=2", "/results/2026/QO/employees"),
)
OWN = (
    *("/doubts", "/returns", "/returns/QO/2024", "/round", "/accident-requests", "/cases"),
    *(f"/cases/{CASE}", "/consultations/2026", "/editions/2026?before=1&after=draft"),
    *(f"/results/2026/QO/{each}?edition=draft" for each in ("passengers", "whole_society")),
)
TYPED = ("example", "returns.csv", "authority QO", "agency (", "commission (")
"""The names of the set, the file and the people."""


def words_of(html):
    main = re.search(r"<main.*</main>", html, re.DOTALL)[0]
    labels = re.findall(r'(?:aria-label|data-label|title)="([^"]*)"', main)
    return unescape(" ".join([re.sub(r"<[^>]*>", " ", main), *labels]))


async def test_results_and_records_are_translated_but_their_csv_is_not(office, tmp_path):
    await office.load_example(2026)
    await office.submit("state,year,train_km,total_killed\nQO,2024,1500000000,1\n", "QO")
    figure = {"state": "QO", "year": 2024, "figure": "train_km"}
    await office.do("agency", "/figures/question", **figure, question="Толкова?")
    await office.do("QO", "/cases/report", case=CASE, summary="Нощем")
    await office.do("agency", "/assessments/consult", year=2026)

    left = {}
    with pseudo_language(tmp_path) as code:
        for who, links in (("consumer", PUBLIC), ("QO", PUBLIC + OWN)):
            english = (await office.session(who))["headers"]
            headers = {**english, "Accept-Language": code}
            for link in links:
                response = await office.http.get(link, headers=headers)
                assert response.status_code == 200, (who, link)
                if found := untranslated(words_of(response.text), TYPED):
                    left[who, link] = found
        for link in ("/states/QO?csv=trend-2", "/europe?csv=years"):
            first = await office.http.get(link, headers=headers)
            assert first.status_code == 200
            assert first.content == (await office.http.get(link, headers=english)).content
    assert not left, "\n".join(f"{page}: {found}" for page, found in left.items())
