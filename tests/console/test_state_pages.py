"""A state's page, Europe at a glance, and a typed return."""

import io

import pytest
from pypdf import PdfReader

from tests.support.data import rows_of
from tests.support.scenario import CASE

PHONE = {"width": 320, "height": 700}


@pytest.mark.slow
async def test_an_authority_types_a_return_and_confirms_a_doubt(site, visit):
    await site.load_example(2026)
    (held,) = await site.get("/returns", state="QO", year=2024)
    train_km = int(held["figures"]["train_km"])
    qo, head = await visit("QO"), await site.size()
    await qo.sees("Fictional state QO", "Employees: ■ Probable", "Send the report")
    await qo.follow("All your results")
    await qo.sees("employees (probable", "Headroom")
    await qo.follow("Enter a return")
    await qo.fill({"Year of the figures": "2024"})
    await qo.follow("Continue")
    await qo.sees("Plain km, not millions", "2023:")
    await qo.fill({"Total killed": "1", "Train-km": "12.345"})
    await qo.follow("Check the return")
    await qo.sees("Nothing was submitted", "a point never marks thousands")
    await qo.fill({"Train-km": f"{train_km * 10:,}"})
    await qo.follow("Check the return")
    await qo.sees("Nothing was submitted", "but total killed only 1")
    await qo.fill({"Total killed": held["figures"]["total_killed"]})
    await qo.follow("Check the return")
    await qo.sees("Nothing is submitted yet", "probable deterioration → acceptable")
    await qo.follow("Change the figures", "Check the return")
    await qo.sees("probable deterioration → acceptable")
    assert await site.size() == head
    await qo.follow("Confirm and submit", "Results")
    await qo.sees("Figures to confirm or correct", "would be probable deterioration")

    agency = await visit("agency")
    await agency.open("/overview?year=2026&edition=draft")
    assert await agency.page.locator("td .mark", has_text="Doubt matters").count() == 1
    await agency.follow("Figures", "Doubts", "Put a question")
    await agency.fill({"Question": "Ten times as much?"})
    await agency.follow("Send the question", "Home")
    await agency.sees("Unanswered questions on figures: 1")

    await qo.follow("Figures", "Doubts")
    await qo.sees("The Agency asks: Ten times as much?")
    await qo.follow("Confirm it")
    await qo.fill({"Why it is right": "A <b>new</b> line"})
    await qo.follow("Confirm the figure")
    await qo.open("/returns/QO/2024")
    await qo.sees("Confirmed: A <b>new</b> line", "Typed in the form")
    await agency.open("/overview?year=2026&edition=draft")
    assert await agency.page.locator("td .mark", has_text="Doubt matters").count() == 0

    await qo.open(f"/cases/{CASE}")
    await qo.follow("Send the report")
    await qo.fill({"Summary": "Night work, we think"})
    await qo.follow("Save as a draft")
    await agency.open(f"/cases/{CASE}")
    assert "draft of the report" not in await agency.page.content()
    await qo.follow("Go on with the report", "Send the report", "Confirm")
    await qo.sees("Night work, we think")
    assert "draft of the report" not in await qo.page.content()


async def test_the_new_pages_fit_a_phone_and_each_chart_has_its_figures(site, visit):
    await site.load_example(2024, 2025, 2026)
    qo = await visit("QO", viewport=PHONE)
    for path in ("/", "/states/QO", "/overview", "/doubts", "/enter", "/europe?category=employees"):
        await qo.open(path)
        assert await qo.page.evaluate("document.documentElement.scrollWidth") <= 320, path
    await qo.sees("Persists for employees")
    compared = rows_of((await qo.download("CSV of States compared")).decode("utf-8-sig"))
    (own,) = (row for row in compared if row["State"].endswith("QO"))
    assert len(compared) == 5 and float(own["MWA"]) > 1.2 * float(own["NRV"])
    await qo.follow("Your state")
    series = await qo.download("CSV of Fictional state QO, employees")
    series = {row["Year"]: row for row in rows_of(series.decode("utf-8-sig"))}
    assert (series["2024"]["MWA"], series["2024"]["Limit"]) == (own["MWA"], own["NRV"])
    assert [year for year in series if series[year]["Base year"]] == [*map(str, range(2014, 2020))]
    first = PdfReader(io.BytesIO(await qo.download("PDF"))).pages[0].extract_text()
    assert "Railway safety in Fictional state QO" in first and "The state owes" in first


async def test_another_state_s_pages_show_only_what_is_published(office):
    await office.load_example(2025)
    headers = (await office.session("QP"))["headers"]
    paths = ("/states/QO", "/states/QO?csv=trend-2", "/europe", "/europe?csv=years")
    paths += ("/europe?category=employees&csv=states-2", "/europe?category=employees&csv=trend-2")

    async def seen():
        responses = [await office.http.get(path, headers=headers) for path in paths]
        assert {each.status_code for each in responses} == {200}
        return [each.text for each in responses]

    before = await seen()
    await office.submit("state,year,employees_killed\nQO,2023,0\nQO,2024,77\n")
    figure = {"state": "QO", "year": 2023, "figure": "accidents"}
    await office.do("agency", "/figures/question", **figure, question="So many?")
    assert await seen() == before
    assert (await office.http.get("/europe?year=2026", headers=headers)).status_code == 404
