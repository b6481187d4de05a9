"""Who hears of what, over a real SMTP server."""

import asyncio
import re
from datetime import date

import pytest

from railcst.access import mails as outbox
from railcst.audit.checkpoints import Checkpoint, PublicKey
from railcst.audit.records import from_file
from railcst.audit.recovery import restore
from railcst.events.cases import CaseOverdue
from railcst_cli.wiring import DECIDERS
from railcst_notifier.mail.sender import send_next
from railcst_notifier.mail.writer import MailWriter
from tests.support.mail_server import text_of
from tests.support.scenario import CASE
from tests.support.stack import Stack, eventually, pumping

YEARLY_REMINDER = re.compile(
    r"(Your return for|The assessment of) \d{4} is (no longer due|due|overdue)"
)


@pytest.fixture
async def context(new_context, smtp):
    return await new_context(**smtp.settings, public_url="https://targets.example.org")


@pytest.fixture
async def post(office, smtp):
    """Gives the mails since its last call, by the start of each address."""
    for who in ("QO", "QO 2", "QP", "QM", "agency", "agency 2", "commission", "auditor"):
        await office.add_person(who)

    async def collect():
        await office.settle()
        await MailWriter(office.context).write(await office.log.head())
        while await send_next(office.context):
            pass
        found = {}
        for each in smtp.received:
            if not YEARLY_REMINDER.search(each["Subject"]):
                found.setdefault(each["To"].partition("@")[0], []).append(each)
        smtp.received.clear()
        return found

    return collect


async def test_a_state_hears_once_for_each_step_and_only_of_its_own(office, post):
    await office.load_example()
    await office.submit(
        "state,year,passengers_killed,accidents\n"
        + "".join(f"QO,{y},90,900\n" for y in range(2021, 2025))
    )
    asked = await post()
    assert "worst single accident" in text_of(asked["qp"][0]) and "3.2.3" in text_of(asked["qp"][0])
    await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    mails = await post()
    assert {name: len(each) for name, each in mails.items()} == dict.fromkeys(
        ("qm", "qo", "qo2", "qp"), 1
    )
    text, case = text_of(mails["qo"][0]), (await office.get(f"/cases/{CASE}", "QO"))
    for said in (
        CASE,
        "QO-2026-passengers",
        "Article 5(b)",
        f"https://targets.example.org/cases/{CASE}",
    ):
        assert said in text
    assert case["case"]["awaited"]["report"][:4] in text and "QP-" not in text
    kept = Checkpoint.parse(text.partition("has not been changed.")[2])
    assert kept.is_signed_by([PublicKey.parse((await office.get("/checkpoint"))["public_key"])])
    assert kept.size >= case["history"][0]["position"]
    assert [(each["to"], bool(each["sent"])) for each in case["mails"]] == [
        ("authority QO", True),
        ("authority QO 2", True),
    ]
    assert await post() == {}


async def test_due_dates_overwritten_figures_and_what_waits_for_the_staff(office, post):
    await office.load_example(2026)
    await post()

    async def heard():
        return {name: " ".join(map(text_of, each)) for name, each in (await post()).items()}

    await office.submit("state,year,track_km\nQM,2024,5000\n", "QM")
    assert "were changed" not in (await heard())["qm"]
    await office.submit("state,year,track_km\nQM,2024,6000\n")
    assert "track-km: from 5,000 to 6,000" in (await heard())["qm"]
    office.clock.advance(days=77)
    assert "you still owe the Commission a report" in (await heard())["qp"]
    assert await heard() == {}
    await office.do("QO", "/cases/report", case=CASE, summary="Night work")
    assert (await heard()).keys() == {"qo2"}
    await office.do("commission", "/cases/ask-opinion", case=CASE, question="Enough?")
    assert "technical opinion, by" in (await heard())["agency"]
    office.clock.advance(days=14)
    await eventually(lambda: office.events(CaseOverdue))
    assert {name for name, text in (await heard()).items() if "is overdue" in text} == {
        "qp",
        "commission",
    }
    await office.do("agency", "/targets/propose", year=2021)
    assert "waits for your adoption" in (await heard())["commission"]


async def test_a_user_s_text_adds_no_header(office, post):
    await office.load_example()
    await office.do("agency", "/rules", approve_publication=True, reason="Four eyes")
    waiting = await office.waiting("agency", "/assessments/publish", year=2026, provisional=True)
    mails = await post()
    assert "agency" not in mails and f"/approvals/{waiting['id']}" in text_of(mails["agency2"][0])
    reason = "No\r\nBcc: x@example.org\r\n.\r\nRCPT TO:<x@example.org>"
    await office.do("agency 2", "/approvals/send-back", request=waiting["id"], reason=reason)
    (mail,) = (await post())["agency"]
    assert "Bcc: x@example.org" in text_of(mail) and mail["Bcc"] is None
    for slip in ({"email": "a@example.org\nBcc: x@example.org"}, {"name": "A\nBcc: x"}):
        person = {"email": "a@example.org", "name": "A", "role": "agency"} | slip
        assert (
            await office.call("administrator", "POST", "/people", json=person)
        ).status_code == 422


async def test_colleagues_hear_of_an_approval_and_of_its_rule_being_turned_off(office, post):
    await office.load_example()
    await office.do("agency", "/rules", approve_publication=True, reason="Four eyes")
    waiting = await office.waiting("agency", "/assessments/publish", year=2026, provisional=True)
    assert "(2026)" in text_of((await post())["agency2"][0])
    await office.do("agency 2", "/approvals/approve", request=waiting["id"])
    assert {"agency", "agency2"} & (await post()).keys() == {"agency"}
    await office.do("agency", "/rules", approve_publication=False, reason="In a hurry")
    mails = await post()
    assert mails.keys() == {"agency2"} and "turned off" in text_of(mails["agency2"][0])


async def test_a_mail_outlasts_a_dead_server_and_keeps_its_message_id(office, smtp):
    await office.add_person("QM")
    smtp.stop()
    office.clock.advance(days=(date(office.clock().year + 1, 7, 1) - office.clock().date()).days)
    await office.do("agency", "/round/remind", year=2025, state="QM")
    await MailWriter(office.context).write(await office.log.head())
    assert await send_next(office.context) and not smtp.received
    page = await office.http.get(
        "/people", headers=(await office.session("administrator"))["headers"]
    )
    assert "Mail is held up" in page.text
    smtp.answers.append("451 try again")
    smtp.start()
    while await outbox.count_unsent(office.log.pool):
        await send_next(office.context) or await asyncio.sleep(0.05)
    first, second = smtp.received
    assert first["Message-ID"] == second["Message-ID"] and not await send_next(office.context)


async def test_a_restore_sends_nothing_again(office, post, new_context, smtp, tmp_path):
    await office.load_example(2026)
    office.clock.advance(days=80)
    assert await post()
    (file := tmp_path / "log").write_bytes((await office.call("agency", "GET", "/export")).content)
    assert b"@example.org" not in file.read_bytes()
    new = await new_context(**smtp.settings)
    new.clock.advance(days=80)
    await restore(new.log, from_file(file), DECIDERS, new.clock)
    async with pumping(new), Stack.open(new) as restored:
        await restored.add_person("QO")
        assert len(await restored.get("/people", "auditor")) == 8
        await MailWriter(new).write(await new.log.head())
    assert not await send_next(new)


async def test_without_a_server_the_console_shows_each_state_its_own(new_context):
    context = await new_context()
    async with pumping(context), Stack.open(context) as office:
        for who in ("QO", "QP"):
            await office.add_person(who)
        await office.load_example(2026)
        await MailWriter(context).write(await office.log.head())
        page = (
            await office.http.get("/mail", headers=(await office.session("QO"))["headers"])
        ).text
    assert CASE in page and "QP-" not in page and not await outbox.count_unsent(context.log.pool)


async def test_the_author_and_the_approvers_hear_that_a_step_is_overtaken(office, post):
    await office.load_example(2026)
    await office.do("agency", "/rules", approve_corrections=True, reason="Four eyes")
    table = "state,year,level_crossing_users_killed\nQP,2024,{}\n"
    await office.waiting("QP", "/submissions", {"r.csv": table.format(2)})
    assert "until the Agency has approved it" in text_of((await post())["qp"][-1])
    await office.submit(table.format(26), "QP")
    subjects = {name: [each["Subject"] for each in mails] for name, mails in (await post()).items()}
    overtaken = "[railcst] Overtaken: submission"
    assert subjects == {
        "qp": [f"{overtaken}, and 1 more"],  # With the confirmation of the later step.
        "agency": [overtaken],
        "agency2": [overtaken],
    }
