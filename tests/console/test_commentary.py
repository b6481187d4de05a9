"""The Agency's words, from its form to the published report."""

import re
from html import unescape

from tests.support.pages import read_page
from tests.support.stack import example

WRITE = "/assessments/commentary"
WORDS = "QO's a_b <i>rose</i> -> see --help of 2026-01-02"
PRIVATE = ("private-name", "A private reason", "A private slip")


async def report(office, who="consumer", **query):
    response = await office.call(who, "GET", "/assessments/2026/report.html", params=query)
    assert response.status_code == 200, response.text
    return response.text


async def test_the_commentary_is_private_until_an_edition_prints_it(office):
    await office.load_example(2026)
    await office.do("agency", "/assessments/consult", year=2026)
    await office.do("QO", "/assessments/comment", year=2026, text="The works have ended")
    await office.do("QM", "/assessments/comment", year=2026, text="Not chosen")
    first = await report(office)
    named = await office.do("agency", "/rules", issuer="The Fictional Agency", reason="Ours")
    assert (
        "The Fictional Agency"
        in (await read_page(office, "agency", f"/requests/{named['id']}")).text
    )

    step = {"year": 2026, "on": "Summary", "text": f"{WORDS}\n\nSecond paragraph"}
    tried, taken = (
        await office.tried("agency", WRITE, **step),
        await office.do("agency", WRITE, **step),
    )
    assert tried["effects"] == taken["effects"]
    await office.do("agency", WRITE, year=2026, on="QO", print_comment=True)
    await office.do("agency", WRITE, year=2026, on="conclusions", text="All is said")
    page = await read_page(office, "agency", "/editions/2026")
    assert WORDS in page.text and "Commentary that this edition would change" in page.text
    edit = next(each for each in page.links if "on=summary" in each and "only=text" in each)
    assert WORDS in (await read_page(office, "agency", edit)).text
    assert WORDS in unescape(await report(office, "agency", edition="draft"))
    assert "rose" not in (await read_page(office, "QO", "/editions/2026")).text
    assert (await office.get("/assessments/2026", "QO", edition="draft"))["commentary"] == []
    assert await report(office) == first and "is not a publication of the EU Agency" in first

    publish = {"year": 2026, "provisional": True}
    slip = await office.do("agency", "/assessments/publish", **publish, reason="Too soon")
    receipt = await read_page(office, "agency", f"/requests/{slip['id']}")
    assert WORDS in receipt.text
    await office.do("agency", "/retractions", request=slip["id"], reason="A private slip")
    fix = {"private-name.csv": "state,year,accidents\nQO,2024,106\n"}
    await office.do("QO", "/submissions", fix, reason="A private reason")
    digest = (await office.get("/assessments/2026", "agency", edition="draft"))["digest"]
    await office.do(
        "agency", "/assessments/publish", **publish, expected_digest=digest, reason="New"
    )
    await office.do("agency", "/rules", issuer="A successor", reason="Renamed")
    await office.do("agency", WRITE, year=2026, on="summary", text="Not yet public")

    html = await report(office)
    expected = (WORDS, "Second paragraph</p>", "All is said", "The works have ended")
    expected += ("The Fictional Agency", "Validated by", "Retracted on", "Directive 2004/49/EC")
    expected += ("Common Safety Indicators, which", "Return of Fictional state QO for 2024")
    assert [each for each in expected if each not in unescape(html)] == [] and "<i>" not in html
    people = {each.actor.name for each in await office.log.read(0, 10_000) if each.actor}
    absent = (*PRIVATE, *people, "Not chosen", "A successor", "Not yet public", "is not a publ")
    assert [each for each in absent if each in html] == []


async def test_a_kept_report_keeps_its_bytes_and_advice_is_another_file(office):
    await office.load_example(2026)
    edition = (await office.get("/assessments/2026"))["event"]
    name = "assessment-2026-edition-1.html"  # As the release named it.
    await office.log.pool.execute("INSERT INTO reports VALUES ($1, $2, $3)", edition, name, b"Kept")
    assert "Dependence on readings" in await report(office, advice="true")
    assert await report(office) == "Kept"
    assert "headroom" not in (await report(office, state="QO")).lower()


async def test_every_button_opens_its_form_in_a_log_without_the_stand_in_state(office):
    await office.submit(re.sub(r"(?m)^QM,.*\n", "", example("returns")))
    targets = re.sub(r"(?m)^.*,QM,.*\n", "", example("targets"))
    await office.do("commission", "/targets/load", {"targets.csv": targets})
    await office.do("agency", "/assessments/consult", year=2026)
    for state in ("QN", "QO"):
        await office.do(state, "/assessments/comment", year=2026, text="The works have ended")
    await office.do("agency", WRITE, year=2026, on="QO", text="Noted", print_comment=True)

    page = await read_page(office, "agency", "/editions/2026")
    buttons = [each for each in page.links if each.startswith(f"/steps{WRITE}")]
    assert len(buttons) == 8
    for each in buttons:
        assert "Record it" in (await read_page(office, "agency", each)).text


async def test_an_issuer_and_words_that_come_late_are_shown_as_changes(office):
    await office.load_example(2026)
    waiting = "This edition would change the issuer"
    page = await read_page(office, "agency", "/editions/2026")
    assert "No issuer is named" in page.text and waiting not in page.text
    await office.do("agency", "/rules", issuer="The Fictional Agency", reason="Ours")
    await office.do("agency", WRITE, year=2026, on="summary", text="Late")

    page = await read_page(office, "agency", "/editions/2026")
    assert "names The Fictional Agency" in page.text and waiting in page.text
    remove = next(each for each in page.links if "only=no_issuer" in each)
    assert 'name="no_issuer"' in (await read_page(office, "agency", remove)).html
    write = next(each for each in page.links if "only=text" in each)
    form = (await read_page(office, "agency", write)).html
    assert "Write in the report</h1>" in form and form.index('name="on"') < form.index("<textarea")

    step = {"year": 2026, "provisional": True, "reason": "Signed"}
    named = {"name": "issuer", "before": None, "after": "The Fictional Agency"}
    second = await office.do("agency", "/assessments/publish", **step)
    assert second["effects"]["values"] == [named]
    assert waiting not in (await read_page(office, "agency", "/editions/2026")).text
    html = await report(office)
    assert "The part “Summary” has changed." in html and "The issuer has changed." in html
    undone = await office.do("agency", "/retractions", request=second["id"], reason="Too soon")
    assert undone["effects"]["values"] == [named | {"before": named["after"], "after": None}]
