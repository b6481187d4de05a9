"""Each role does its job in a real browser."""

import json

import pytest

from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst_cli.wiring import DECIDERS
from tests.support.data import example, rows_of, with_zero_years
from tests.support.scenario import CASE

MARKUP = '<img src=x onerror="document.title=1"> {{ 7*7 }} =1+1'


async def test_an_authority_previews_confirms_answers_and_reports(site, visit):
    await site.load_example(2026)
    qp = await visit("QP")
    await qp.sees("Does your state pass?", "Name your worst accidents", "Provisional")
    await qp.follow("Name your worst accidents", "Answer")
    await qp.fill({"Date": "2024-03-01", "Employees killed": "99"})
    await qp.page.get_by_label("There is no accident to name").last.check()
    await qp.follow("Send the answer")
    await qp.sees("This step was not taken", "99 killed among employees")
    await qp.fill({"Employees killed": "", "Level crossing users killed": "2"})
    await qp.follow("Send the answer")
    ended = "Request to Fictional state QP for accident details, 2026: ends"
    await qp.sees("This is not sent yet", "1 March 2024", ended)
    await qp.follow("Confirm")
    await qp.sees("Accepted", "Answered")

    head = await site.size()
    await qp.follow("Figures", "Upload a file")
    await qp.fill({"Files": ("r.csv", "state,year,level_crossing_users_killed\nQP,2024,-1\n")})
    await qp.follow("Check the files")
    await qp.sees("Nothing was submitted", "row 2", "negative")
    await qp.fill({"Files": ("r.csv", "state,year,level_crossing_users_killed\nQP,2024,0\n")})
    await qp.follow("Check the files")
    await qp.sees(
        "Nothing is submitted yet", "Doubtful figures", "QP 2024", "deterioration → acceptable"
    )
    assert await site.size() == head
    await qp.follow("Confirm and submit")
    await qp.sees("We have received your figures for 2024.")
    await qp.follow("Receipt", "Figures", "Returns", "2024", "Fictional state QP")
    await qp.sees("revision 2", "r.csv, C2")

    qo = await visit("QO")
    await qo.follow("Send the report for Fictional state QO", "Send the report")
    await qo.fill({"Summary": MARKUP, "Documents": ("<b>.html", "<script>1</script>")})
    await qo.follow("Send the report", "Confirm", "Send the plan")
    await qo.fill(
        {"What will be done": MARKUP, "Who is responsible": "Us", "By when": "2027-06-30"}
    )
    await qo.follow("Add more measures", "Send the plan", "Confirm")
    await qo.sees("Plan received", f"{MARKUP} Us 2027-06-30")
    assert await qo.page.locator("main img, main b").count() == 0
    assert await qo.download("<b>.html") == b"<script>1</script>"
    await qo.open("/cases/QP-2026-level_crossing_users")
    await qo.sees("This is not open to you")


@pytest.mark.slow
async def test_the_agency_and_the_commission_set_targets_publish_and_close(site, visit):
    rows = [r for r in rows_of(example("returns")) if (r["state"], r["year"]) != ("QM", "2024")]
    await site.submit(with_zero_years(rows))
    agency, commission = await visit("agency"), await visit("commission")
    await agency.open("/returns?year=2024")
    await agency.sees("Not reported yet: Fictional state QM")
    await agency.follow("Targets", "Propose a set")
    await agency.fill({"Year in which": "2021"})
    await agency.follow("Calculate the proposal", "2021", "Record a value")
    await agency.fill({"Value": "20", "How the state was consulted": "By letter"})
    await agency.follow("Record the NRV")
    await agency.sees("Gaps: 0", "discretionary")

    await commission.follow("Home", "Adopt the proposed set 2021", "Adopt this set")
    await commission.fill({"Reason": "Voted"})
    await commission.follow("Adopt the set", "Confirm")
    await commission.sees("Adopted.")

    await agency.follow("Home", "Publish the assessment of 2026", "Publish edition 1", "Publish")
    await agency.sees(
        "This step was not taken", "are open for Fictional state QN, Fictional state QO"
    )
    await agency.fill({"Publish results that await": True})
    await agency.follow("Publish")
    await agency.sees("Case Fictional state QO, employees, 2026: opened")
    await agency.follow("Go back to the form", "Publish", "Confirm")
    await site.submit("state,year,accidents\nQO,2024,80\n", "QO")
    await agency.follow("Home", "Outcomes of 2026 have changed", "Compare")
    await agency.sees("What new editions would change", "returns.csv, from authority QO")
    assert (await agency.download("PDF")).startswith(b"%PDF")

    await site.do("QO", "/cases/report", case=CASE, summary="Night work")
    await commission.follow("Cases", "Fictional state QO", "Ask for a technical opinion")
    await commission.fill({"Question": "Is it enough?"})
    await commission.follow("Ask for the opinion", "Confirm")
    await agency.follow("Home", "Send the opinion", "Give the opinion")
    await agency.fill({"Opinion": "It is"})
    await agency.follow("Give the opinion", "Confirm")
    await commission.follow("Close the case")
    await commission.fill({"Waive what": True, "Reason": "Settled"})
    await commission.follow("Close the case", "Confirm")
    await commission.sees("Status Closed", "Opinion given", "It is")


async def test_an_auditor_traces_a_result_and_looks_into_the_past_on_a_phone(site, visit):
    await site.load_example(2025)
    earlier = await site.log.head()
    await site.do("agency", "/assessments/publish", year=2026, provisional=True)
    auditor = await visit("auditor", viewport={"width": 320, "height": 700})
    for path in ("/", "/targets/example", "/log", f"/log/{earlier}", f"/cases/{CASE}", "/editions"):
        await auditor.open(path)
        assert await auditor.page.evaluate("document.documentElement.scrollWidth") <= 320, path
    await auditor.follow("Results", "Probable deterioration")
    assert await auditor.page.evaluate("document.documentElement.scrollWidth") <= 320
    await auditor.sees("Step 4, the number of accidents: failed", "Advice only", "Headroom")
    assert json.loads(await auditor.download("evidence bundle"))["category"] == "employees"
    head = await site.size()
    await auditor.fill({"Figure": "accidents", "Its new value": "80"})
    await auditor.follow("See what would move")
    await auditor.sees("Employees ■ Probable deterioration ▲ Possible deterioration")
    assert await site.size() == head
    await auditor.follow("How the NRV of unit 2")
    await auditor.page.go_back()
    await auditor.follow("130")
    assert (await auditor.download("returns.csv")).decode() == example("returns")

    await auditor.follow("Cases")
    await auditor.fill({"See this page as of": str(earlier)})
    await auditor.follow("Show")
    assert await auditor.page.locator("tbody tr").count() == 1
    await auditor.follow("Results")
    await auditor.sees("You are looking at the past", "Assessment of 2025")
    await auditor.follow("Sign out")
    await auditor.open("/log")
    await auditor.page.keyboard.press("Tab")
    assert (
        await auditor.page.evaluate("document.activeElement.textContent") == "Skip to the content"
    )
    await auditor.fill({"Access token": await site.token("auditor")})
    await auditor.follow("Sign in")
    await auditor.sees("The log")


async def test_the_html_report_is_accessible(site, visit):
    await site.load_example(2026)
    reader = await visit("consumer")
    await reader.open("/")
    await reader.page.goto("about:blank")
    report = await site.call("consumer", "GET", "/assessments/2026/report.html")
    await reader.page.set_content(report.text)
    await reader.check()
    await reader.sees("Article 5 actions")
    assert reader.faults == []
    await reader.page.set_content("<title>Does the check notice?</title><input>")
    await reader.check()
    assert "label" in {rule for _, rule, _ in reader.faults}
    reader.faults.clear()


async def test_a_polish_table_is_explained_once_and_next_year_s_needs_nothing(site, visit):
    table = "Rok;Pasażerowie zabici;Pociągokilometry (mln);Uwagi\n{};2;120,5;7\n"
    qm = await visit("QM")
    await qm.follow("Figures", "Upload a file")
    await qm.fill({"Files": ("2023.csv", table.format(2023))})
    await qm.follow("Check the files")
    await qm.sees("What do the headings in your file mean?", "Pociągokilometry (mln) 120,5")
    meanings = {
        "Rok": "year",
        "Pasażerowie": "passengers_killed",
        "Pocią": "train_km",
        "Uwagi": "skip",
    }
    await qm.fill({f"Meaning of {heading}": meaning for heading, meaning in meanings.items()})
    await qm.fill({"Unit of Pocią": "million"})
    await qm.follow("Read the files with these meanings")
    await qm.sees("Train-km 120,500,000", "Numbers that were not read: 1")
    await qm.follow("Confirm and submit", "Figures", "Upload a file")
    await qm.fill({"Files": ("2024.csv", table.format(2024))})
    await qm.follow("Check the files")
    await qm.sees("reused your earlier answers", "Pociągokilometry (mln): Train-km (million)")
    await qm.follow("Confirm and submit")
    assert [
        (each["state"], each["year"], each["figures"]) for each in await site.get("/returns")
    ] == [
        ("QM", year, {"passengers_killed": "2", "train_km": "120500000"}) for year in (2023, 2024)
    ]
    assert (await replay(from_database(site.log.pool), DECIDERS))[0].problems == []
    other = await visit("QN")
    await other.follow("Figures", "Upload a file")
    await other.fill({"Files": ("2024.csv", table.format(2024))})
    await other.follow("Check the files")
    await other.sees("What do the headings in your file mean?")
