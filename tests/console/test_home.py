"""Each role's list of tasks, and the help."""

import re
from datetime import UTC, datetime

import pytest

from tests.support.data import example
from tests.support.pages import Page, read_page


@pytest.fixture
async def context(new_context):
    return await new_context(contact="Write to <desk@example.org>")


def move_to(office, *day):
    office.clock.advance(seconds=(datetime(*day, 12, tzinfo=UTC) - office.clock()).total_seconds())


async def home(office, who):
    """Each task's status by its title, and the page's text."""
    page = await read_page(office, who, "/")
    rows = re.findall(r'<li><div>(.*?)\n.*?class="status \w+">(.*?)<', page.html, re.DOTALL)
    return {Page(title).text: status for title, status in rows}, page.text


def again_for(state, year):
    header, *rows = example("returns").splitlines()
    (row,) = (each for each in rows if each.startswith(f"{state},2024,"))
    return f"{header}\n{row.replace(',2024,', f',{year},', 1)}\n"


async def test_home_leads_from_an_empty_log_through_a_round(office):
    for day, advised in (((3, 31), 2026), ((4, 1), 2027)):
        move_to(office, 2026, *day)
        assert f"Choose {advised}" in (await home(office, "agency"))[1]
    move_to(office, 2026, 9, 10)
    tasks, text = await home(office, "agency")
    assert list(tasks.items()) == [
        ("List the people who take part", "Waiting for others"),
        ("Choose the first live year", "To do"),
        ("Enter the adopted targets", "Waiting for others"),
        ("Upload the figures of earlier years", "To do"),
    ]
    assert "Only the Commission can enter" in text and "Choose 2027" in text
    assert (await home(office, "commission"))[0]["Enter the adopted targets"] == "To do"
    await office.add_person("agency")
    assert (await home(office, "administrator"))[0]["List the people who take part"] == "Incomplete"

    await office.do("agency", "/rules", first_year=2027, reason="We begin")
    await office.load_example()
    tasks, text = await home(office, "QO")
    assert tasks == {"Send your return for 2025": "To do"}
    assert "It is due on 30 September 2026" in text
    assert "Not known yet for the assessment of 2027" in text
    tasks, _ = await home(office, "agency")
    assert tasks["Collect the returns for 2025"] == "Waiting for others"
    assert [each for each in tasks if re.search("202[0-46]", each)] == []

    move_to(office, 2026, 10, 1)
    await office.submit("state,year,accidents\nQM,2025,40\n", "QM")
    tasks, text = await home(office, "QM")
    assert tasks["Send your return for 2025"] == "Overdue" and "It still lacks" in text
    assert "Yes: it passes the assessment of 2027" not in text
    await office.submit(again_for("QM", 2025), "QM")
    await office.submit(again_for("QO", 2025), "QO")
    tasks, text = await home(office, "QM")
    assert tasks["Send your return for 2025"] == "Done"
    assert "Yes: it passes the assessment of 2027" in text and "This is a draft" in text
    tasks, text = await home(office, "QO")
    assert "Not so far: the assessment of 2027 provisionally finds" in text
    assert any(each.startswith("Name your worst accidents") for each in tasks)

    consult, answer = "Consult the states on their drafts of 2027", "Agree with your draft of 2027"
    assert (await home(office, "agency"))[0][consult] == "To do"
    await office.do("agency", "/assessments/consult", year=2027)
    assert (await home(office, "QM"))[0][f"{answer}, or comment on it"] == "To do"
    await office.do("QM", "/assessments/comment", year=2027, state="QM", agree=True)
    assert (await home(office, "QM"))[0][f"{answer}, or comment on it"] == "Done"
    tasks, text = await home(office, "agency")
    assert tasks[consult] == "Waiting for others" and "Agreed: 1." in text
    assert tasks["Publish the assessment of 2027"] == "To do"
    tasks, _ = await home(office, "commission")
    assert tasks["Publish the assessment of 2027"] == "Waiting for others"

    move_to(office, 2027, 9, 15)
    tasks, _ = await home(office, "agency")
    assert tasks["Publish the assessment of 2027"] == "Overdue"
    assert tasks["Collect the returns for 2026"] == "Waiting for others"
    tasks, _ = await home(office, "QP")
    assert [tasks[f"Send your return for {year}"] for year in (2025, 2026)] == ["Overdue", "To do"]


async def test_an_early_return_hides_no_deterioration_and_no_overdue_publication(office):
    await office.load_example()
    move_to(office, 2026, 6, 1)
    await office.submit(again_for("QM", 2025), "QM")
    for day in ((2026, 6, 2), (2026, 12, 1)):
        move_to(office, *day)
        tasks, text = await home(office, "agency")
        assert tasks["Publish the assessment of 2026"] == "Overdue"
        assert "Publish the assessment of 2024" not in tasks
        assert "Fictional state QO: employees (probable" in text.partition("Assessment of 2026")[2]
    await office.do("agency", "/accident-requests/close", state="QP", year=2026, reason="Silent")
    assert "Not so far: the assessment of 2026" not in (await home(office, "QP"))[1]
    assert (await read_page(office, "agency", "/overview")).text.startswith("Assessment of 2026")
    assert "2026 (draft) On the figures" in (await read_page(office, "agency", "/europe")).text
    assert "assessment of 2026" in (await home(office, "QO"))[1]
    await office.do("agency", "/rules", first_year=2027, reason="We begin")
    assert "assessment of 2026" not in (await home(office, "QO"))[1]


async def test_help_follows_the_rules_and_names_people_only_to_those_who_take_part(office):
    move_to(office, 2026, 12, 1)
    address = await office.add_person("agency")
    await office.do("agency", "/rules", returns_due="10-15", report_days=45, reason="Agreed")
    calendar = (await read_page(office, "QM", "/help/calendar")).text
    assert all(each in calendar for each in ("15 October 2026", "31 March 2027", "45 days"))
    for who, is_told in (("QM", True), ("consumer", False), (None, False)):
        page = await read_page(office, who, "/help/contact")
        assert "Write to <desk@example.org>" in page.text
        assert (address in page.html) is is_told
