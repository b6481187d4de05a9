"""Whoever was told of a duty or has sent a figure is told when it changes or ends."""

import pytest

from railcst.events.assessments import Publish
from railcst.events.cases import CaseOverdue
from railcst.events.notices import CaseNotice
from railcst.explain.effects import effects_in_words
from tests.support.comparison import mail_to, write_mail
from tests.support.data import accident
from tests.support.scenario import CASE
from tests.support.stack import eventually

KILLED = "state,year,employees_killed\nQP,2024,{}\n"


@pytest.fixture
async def heard(office):
    """Gives each person's mail since its last call, as one text."""
    people = ("QO", "QP", "QP 2", "agency 2", "commission 2")
    addresses = {who: await office.add_person(who) for who in people}
    counts = dict.fromkeys(people, 0)

    async def collect():
        await write_mail(office)
        found = {}
        for who, address in addresses.items():
            mails = await mail_to(office, address)
            found[who], counts[who] = "\n".join(mails[counts[who] :]), len(mails)
        return found

    await office.load_example(2026)
    await collect()
    return collect


async def retract(office, receipt, who="agency"):
    return await office.do(who, "/retractions", request=receipt["id"], reason="A slip")


async def test_a_state_hears_what_others_do_to_the_figures_that_it_sent(office, heard):
    await office.submit("state,year,employees_killed\nQO,2019,3\n")
    assert "were changed" not in (await heard())["QO"]  # The Agency corrects its own load.
    same = await office.submit(KILLED.format(2), "QP")
    assert not same["changes"]
    overwritten = await office.submit(KILLED.format(3))
    assert "from 2 to 3" in (await heard())["QP"]
    await retract(office, overwritten)
    assert "from 3 to 2" in (await heard())["QP"]
    withdrawn = await office.submit(KILLED.format(""))
    assert "2 is withdrawn" in (await heard())["QP"]
    await retract(office, withdrawn)
    assert "now 2" in (await heard())["QP"]

    await office.submit("state,year,source,employees_killed\nQP,2024,annex_h,5\n")
    assert "were changed" not in (await heard())["QP"]
    await office.do("agency", "/rules", prevailing_source="annex_h", reason="As agreed")
    assert "from 2 to 5, because the source annex_h prevails" in (await heard())["QP"]
    await retract(office, same)
    assert "has retracted the submission" in (await heard())["QP"]


async def test_a_state_hears_of_its_accidents_and_of_the_end_of_a_request(office, heard):
    def row(killed, date="2023-03-03"):
        return accident("QP", date, level_crossing_users_killed=killed)

    await office.submit(row(1))
    await office.submit(row(1), "QP")
    await heard()
    await office.submit(row(2))
    assert "3 March 2023 (FWSI 1) is no longer on record" in (await heard())["QP"]
    step = {"state": "QP", "year": 2026, "recent": "none", "base": "none"}
    await office.do("QP", "/accident-requests/answer", **step)
    mails = await heard()
    assert "were changed" not in mails["QP"] and "is answered" not in mails["QP"]
    await office.submit(row(1, "2022-02-02"))
    assert "2 February 2022 (FWSI 1) is now on record" in (await heard())["QP"]


async def test_an_answered_request_ends_and_a_retraction_brings_it_back(office, heard):
    step = {"state": "QP", "year": 2026, "recent": "none", "base": "none"}
    answer = await office.do("QP", "/accident-requests/answer", **step)
    mails = await heard()
    assert "2026 is answered" in mails["QP 2"] and "2026 is answered" not in mails["QP"]
    await retract(office, answer, "QP")
    assert "Please name your worst" in (await heard())["QP 2"]


async def test_a_question_and_a_proposal_end(office, heard):
    figure = {"state": "QP", "year": 2024, "figure": "employees_killed"}
    question = await office.do("agency", "/figures/question", **figure, question="So few?")
    await heard()
    correction = await office.submit(KILLED.format(3))
    assert "has ended" in (await heard())["QP"]
    await retract(office, correction)
    assert "So few?" in (await heard())["QP"]
    confirmation = await office.do("QP", "/figures/confirm", **figure, explanation="Checked")
    assert "has ended" in (await heard())["QP 2"]
    await retract(office, confirmation, "QP")
    mails = await heard()
    assert "no longer stands" in mails["agency 2"] and "So few?" in mails["QP"]
    await retract(office, question)
    assert "has ended" in (await heard())["QP"]

    await retract(office, await office.do("agency", "/targets/propose", year=2021))
    assert "no longer waits for your adoption" in (await heard())["commission 2"]


async def test_the_staff_hear_when_an_opinion_or_a_delay_ends(office, heard):
    office.clock.advance(days=100)
    await eventually(lambda: office.events(CaseOverdue))
    await heard()
    await office.do("QO", "/cases/report", case=CASE, summary="Night work")
    assert "The report was overdue. It is no longer awaited" in (await heard())["commission 2"]
    await office.do("commission", "/cases/ask-opinion", case=CASE, question="Enough?")
    await heard()
    step = {"case": CASE, "waive_outstanding": True, "reason": "Enough"}
    closure = await office.do("commission", "/cases/close", **step)
    mails = await heard()
    assert "no longer owe the opinion" in mails["agency 2"] and "owe the plan" in mails["QO"]
    await retract(office, closure, "commission")
    assert "technical opinion, by" in (await heard())["agency 2"]


async def test_a_case_that_stays_closed_is_not_announced_as_opened(office, heard):
    step = {"case": CASE, "waive_outstanding": True, "reason": "Too early"}
    closure = await office.do("commission", "/cases/close", **step)
    (publication,) = await office.events(Publish)
    await retract(office, {"id": publication.id})
    await heard()
    start = await office.log.head()
    again = await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    assert f"case {CASE}: updated; it stays closed" in effects_in_words(again["effects"])
    notices = [each.data for each in await office.events(CaseNotice, start)]
    assert [each.change for each in notices if each.case.id == CASE] == ["updated"]
    mails = await heard()
    assert "stays closed" in mails["QO"] and "is open" not in mails["QO"]
    assert "retract your closure" in mails["commission 2"]
    await retract(office, closure, "commission")
    assert "You owe the Commission a report" in (await heard())["QO"]


async def test_the_author_and_the_approvers_hear_that_a_wait_has_ended(office, heard):
    await office.do("agency", "/rules", approve_corrections=True, reason="Four eyes")
    waiting = await office.waiting("QP", "/submissions", {"r.csv": KILLED.format(5)})
    erased = await office.do("agency", "/erasures", request=waiting["id"], reason="A name")
    assert "erasure.step_waits" in [note["code"] for note in erased["notes"]]
    assert (await office.get("/approvals"))[0]["can_only_be_sent_back"]
    await heard()
    await office.do("QP 2", "/approvals/send-back", request=waiting["id"], reason="A slip")
    mail = await heard()
    assert "was withdrawn" in mail["QP"] and "was withdrawn" in mail["agency 2"]
    assert "was withdrawn" not in mail["QP 2"]


async def test_an_unchanged_proposal_overtakes_no_adoption(office):
    await office.load_example()
    await office.do("agency", "/targets/propose", year=2026)
    await office.do("agency", "/rules", approve_adoption=True, reason="Four eyes")
    adoption = {"name": "2026", "leave_gaps_open": True, "reason": "Decided"}
    waiting = await office.waiting("commission", "/targets/adopt", **adoption)
    await office.do("agency", "/targets/propose", year=2026)
    await office.do("commission 2", "/approvals/approve", request=waiting["id"])
