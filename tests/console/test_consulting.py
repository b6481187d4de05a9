"""A consultation as its people meet it: on a phone, and by mail."""

from datetime import timedelta

from railcst.text import Message
from railcst_portal.console.wording import for_people
from tests.support.comparison import mail_to, write_mail
from tests.support.data import example, rows_of, table_of
from tests.support.pages import Page, read_page

PHONE = {"viewport": {"width": 360, "height": 740}}
CONSULT, COMMENT = "/assessments/consult", "/assessments/comment"
WORSE = "state,year,employees_killed\nQM,2024,40\n"


async def fits(visitor):
    return await visitor.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


async def test_from_the_blockers_through_a_comment_to_a_changed_draft(site, visit):
    await site.load_example()
    agency, state = await visit("agency", **PHONE), await visit("QM", **PHONE)
    await agency.open("/editions/2030")
    await agency.sees("There is no draft", "No state has reported 2028", "returns for 2028")
    await agency.open("/editions/2026")
    await agency.sees("are open for Fictional state QP", "No state has been sent its draft")
    await agency.follow("Go to the requests for accident details")
    await agency.open("/editions/2026")
    await agency.follow("Send the drafts for comment", "Send the drafts")
    await agency.sees("gets its draft of 2026")
    await agency.follow("Confirm")

    await state.open("/consultations/2026")
    await state.sees(
        "6 of 6 categories are assessed, and no deterioration", "The last day for comments is"
    )
    await state.follow("Comment on this draft")
    await state.fill({"Comment": "<b>A storm</b>"})
    await state.follow("Send the answer", "Confirm")
    await state.sees("commented on", "<b>A storm</b>")

    await site.submit(WORSE)
    await agency.open("/editions/2026")
    await agency.sees("<b>A storm</b>", "On an earlier draft", "Changed since", "Comments to read")
    assert await fits(agency)
    await state.open("/consultations/2026")
    await state.sees("The draft has changed since", "This answer is on an earlier draft")
    await state.sees("The earlier draft said this instead. The latest year or")
    assert await fits(state)
    await state.follow("Agree with this draft", "Send the answer", "Confirm")
    (row,) = await site.get("/assessments/2026/consultations", "QM")
    assert (row["status"], row["changes"], row["answer"]["outdated"]) == ("agreed", [], False)


async def test_who_is_told_of_a_consultation(office):
    await office.load_example()
    addresses, seen = {who: await office.add_person(who) for who in ("QM", "QO", "agency 2")}, {}

    async def news():
        await write_mail(office)
        found = {}
        for who, address in addresses.items():
            mails = [each for each in await mail_to(office, address) if "/consultations/" in each]
            if new := mails[seen.get(who, 0) :]:
                found[who], seen[who] = "\n".join(new), len(mails)
        return found

    async def retract(who, receipt):
        await office.do(who, "/retractions", request=receipt["id"], reason="A slip")

    await news()
    due = office.clock().date() + timedelta(20)
    tried = await office.tried("agency", CONSULT, year=2026, due=due.isoformat())
    sent = await office.do("agency", CONSULT, year=2026, due=due.isoformat())
    assert sent["effects"] == tried["effects"] and len(sent["effects"]["consultations"]) > 2
    receipt = (await read_page(office, "agency", f"/requests/{sent['id']}")).text
    assert f"state QM gets its draft of 2026, for comment by {due.day} {due:%B %Y}" in receipt
    assert "so they get no mail: Fictional state QN, Fictional state QP" in receipt
    table = (await read_page(office, "agency", "/consultations/2026")).text
    assert "no mail about their draft: Fictional state QN, Fictional state QP" in table
    told = await news()
    assert told.keys() == {"QM", "QO"} and "QO" not in told["QM"]
    assert "- Employees: Probable deterioration" in told["QO"]
    assert f"by {due.day} {due:%B %Y}" in told["QO"]

    agreed = await office.do("QM", COMMENT, year=2026, agree=True)
    assert await news() == {}
    office.clock.advance(days=14)
    told = await news()
    assert told.keys() == {"QO"} and "is due on" in told["QO"]
    assert await news() == {}

    await office.submit(WORSE)
    comment = await office.do("QM", COMMENT, year=2026, text="A storm")
    told = await news()
    assert told.keys() == {"agency 2"}
    assert "A storm" in told["agency 2"] and "The draft has changed since" in told["agency 2"]
    again = await office.do("agency", CONSULT, year=2026)
    told = await news()
    assert told.keys() == {"QM"} and "The changes are in: Employees" in told["QM"]
    await retract("agency", again)
    assert "applies again" in (await news())["QM"]
    await retract("QM", comment)
    assert "has retracted its answer" in (await news())["agency 2"]
    await retract("QM", agreed)
    await retract("agency", sent)
    told = await news()
    assert told.keys() == {"QM", "QO"} and "You owe no answer" in told["QO"]


async def test_a_draft_that_changes_after_its_review_is_not_sent(office):
    await office.load_example()
    digest = (await office.tried("agency", CONSULT, year=2026))["effects"]["digest"]
    await office.submit(WORSE)
    refused = await office.post("agency", CONSULT, query={"expect_effects": digest}, year=2026)
    assert refused.json()["code"] == "portal.effects_changed"
    digest = (await office.tried("agency", CONSULT, year=2026))["effects"]["digest"]
    taken = await office.post("agency", CONSULT, query={"expect_effects": digest}, year=2026)
    assert taken.json()["status"] == "accepted" and taken.json()["request"]["expected_digest"]


async def test_the_page_has_each_cause_of_the_refusal_with_its_link(office):
    await office.submit(example("returns"))
    targets = [row | {"applies_from": 2024} for row in rows_of(example("targets"))]
    await office.do("commission", "/targets/load", {"t.csv": table_of(targets)})
    await office.submit("state,year,accidents\nQO,2024,\n")
    refused = (await office.post("agency", "/assessments/publish", year=2026)).json()
    codes = {each["code"].partition(".")[2] for each in refused["problems"]}
    assert codes == {"requests_open", "rests_on_draft", "step4_lacks"}
    headers = (await office.session("commission"))["headers"]
    page = (await office.http.get("/editions/2026", headers=headers)).text
    causes = [for_people(Message(e["code"], e["parameters"])) for e in refused["problems"]]
    assert all(each[1:] in Page(page).text for each in causes)
    for address in ("/accident-requests", "/editions/2025", "/consultations/2026?state=QO"):
        assert f'<a href="{address}">' in page.partition('id="blockers"')[2]
    lacking = await office.http.get("/consultations/2026?state=QO", headers=headers)
    assert "These figures are missing: accidents 2024." in lacking.text
