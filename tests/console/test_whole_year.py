"""A whole year in a real browser, on a moved clock: from an empty log to a closed case."""

from datetime import UTC, datetime

import pytest

from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst_cli.wiring import DECIDERS
from railcst_notifier.mail.sender import send_next
from tests.people.conftest import smtp
from tests.support.comparison import write_mail
from tests.support.data import example, rows_of, table_of
from tests.support.mail_server import text_of
from tests.support.scenario import CASE

__all__ = ["smtp"]

PHONE = {"width": 360, "height": 740}
RETURNS = rows_of(example("returns"))
(OWED,) = (row for row in RETURNS if (row["state"], row["year"]) == ("QO", "2024"))
FIGURES = {name: value for name, value in OWED.items() if name not in ("state", "year")}
COMMENT, REPORT = "A storm closed two depots.", "Track work at night, without a lookout."


@pytest.fixture
async def context(new_context, smtp):
    return await new_context(**smtp.settings)


class Officer:
    """QO's authority, on a phone. It finds things by address and name, so in any language.

    Only `sees` and `Year.mail` depend on words.
    """

    def __init__(self, visitor):
        self.page, self.sees, self._visitor = visitor.page, visitor.sees, visitor

    async def _click(self, selector):
        assert await self.page.locator(selector).count(), await self.page.inner_html("main")
        async with self.page.expect_navigation():
            await self.page.locator(selector).first.click()
        await self._visitor.check()
        await self.has_no_sideways_scroll()

    async def has_no_sideways_scroll(self):
        width = await self.page.evaluate("document.documentElement.scrollWidth")
        assert width <= PHONE["width"], self.page.url

    async def goes_home(self):
        await self._click("a.brand")

    async def follows(self, *addresses, without="#"):
        """On each page, the first link whose address holds this."""
        for address in addresses:
            await self._click(f'main a[href*="{address}"]:not([href*="{without}"])')

    async def types(self, fields):
        for name, value in fields.items():
            await self.page.fill(f'main [name="{name}"]', value)

    async def holds(self, fields):
        assert {name: await self.page.input_value(f'[name="{name}"]') for name in fields} == fields

    async def presses(self):
        await self._click("main form button:not(.second, .plain)")

    async def sends(self, fields):
        """Fills the form, and confirms on its check page."""
        await self.types(fields)
        await self.presses()
        await self.presses()
        assert await self.page.locator(".notice.good[role=status]").count() == 1


class Year:
    def __init__(self, site, smtp, visitors):
        self.site, self._smtp, self._visitors = site, smtp, visitors

    async def comes_to(self, *day):
        now = self.site.clock()
        self.site.clock.advance(seconds=(datetime(*day, 9, tzinfo=UTC) - now).total_seconds())
        await self.site.settle()

    async def at_home(self, who):
        """Signs in anew, as a session lasts less than a day."""
        await self._visitors[who].open(f"/sign-in?token={await self.site.token(who)}")
        return self._visitors[who]

    async def officer(self):
        officer = Officer(await self.at_home("QO"))
        await officer.has_no_sideways_scroll()
        return officer

    async def mail(self, who):
        """What they got since the last call. Everybody else's is thrown away."""
        await write_mail(self.site)
        while await send_next(self.site.context):
            pass
        mails = self._smtp.to(f"{who.lower()}@example.org")
        self._smtp.received.clear()
        return "\n".join(f"{each['Subject']}\n{' '.join(text_of(each).split())}" for each in mails)


async def the_log_is_set_up(year):
    await year.comes_to(2025, 6, 2)
    administrator = await year.at_home("administrator")
    await administrator.follow("List the people who take part")
    for who, role, state in (
        ("agency", "agency", ""),
        ("commission", "commission", ""),
        ("qo", "authority", "QO"),
    ):
        person = {"Name": f"Desk {who}", "E-mail address": f"{who}@example.org"}
        await administrator.fill(person | {"Role": role, "State": state})
        await administrator.follow("Add the person")

    agency = await year.at_home("agency")
    await agency.sees("Choose 2026 to begin with the returns for 2024")
    await agency.follow("Choose the first live year")
    await agency.fill({"First live assessment year": "2026", "Reason": "We begin"})
    await agency.follow("Change the rules")

    commission = await year.at_home("commission")
    await commission.follow("Enter the adopted targets")
    await commission.fill({"Targets table": ("targets.csv", example("targets"))})
    await commission.follow("Enter the set", "Confirm")

    history = table_of([row for row in RETURNS if row["year"] < "2024"])
    await agency.follow("Home", "Upload the figures of earlier years")
    await agency.fill({"Files": ("history.csv", history)})
    await agency.follow("Check the files", "Confirm and submit", "Home")
    await agency.sees("Collect the returns for 2024", "Complete returns: 0 of 5")
    assert "accident" not in await year.mail("QO")


async def a_state_is_late(year):
    await year.comes_to(2025, 9, 5)
    assert "is due on 30 September 2025" in await year.mail("QO")
    others = [row for row in RETURNS if row["year"] == "2024" and row is not OWED]
    await year.site.submit(table_of(others))

    await year.comes_to(2025, 10, 1)
    assert "Your return for 2024 is overdue" in await year.mail("QO")
    agency = await year.at_home("agency")
    await agency.sees("Still owed by Fictional state QO")
    await agency.follow("Collect the returns for 2024", "Remind all late states")
    await agency.follow("Send the reminder", "Confirm")
    await agency.sees("By the Agency")
    assert "a reminder from the Agency" in await year.mail("QO")


async def its_return_has_a_slip(year):
    qo = await year.officer()
    await qo.sees("It was due on 30 September 2025", "Not known yet for the assessment of 2026")
    await qo.follows("/enter?year=2024")
    slipped = FIGURES | {"train_km": FIGURES["train_km"] + "0"}
    await qo.types(slipped)
    await qo.presses()
    await qo.sees("will be complete", "Doubt matters")
    await qo.page.go_back()
    await qo.page.reload()
    await qo.holds(slipped)
    await qo.sends({})
    assert "1,192,410,000" in await year.mail("QO")

    await qo.goes_home()
    await qo.sees("Yes: it passes the assessment of 2026", "1 outcome hangs on a doubtful figure")
    await qo.follows("/doubts")
    await qo.sees("train-km is 1,192,410,000")
    await qo.goes_home()
    await qo.follows("/enter")
    await qo.types({"year": "2024"})
    await qo.presses()
    await qo.sends({"train_km": "119,241,000", "reason": "One zero too many"})
    (held,) = await year.site.get("/returns", "QO", state="QO", year=2024)
    assert held["figures"] == FIGURES


async def it_names_its_accidents(year):
    assert "worst single accident" in await year.mail("QO")
    qo = await year.officer()
    await qo.sees("Not so far: the assessment of 2026 provisionally finds")
    await qo.follows("/accident-requests")
    for assessment in (2025, 2026):
        await qo.follows(f"/answer?state=QO&year={assessment}")
        await qo.page.check('[name="base.none"]')
        await qo.sends({"recent.date": "2021-05-27", "recent.casualties.employees_killed": "2"})
        await qo.sees("Note: the base years: no accident is named")
    await qo.goes_home()
    await qo.sees("No: the assessment of 2026 finds")


async def it_comments_on_its_draft(year):
    await year.comes_to(2026, 1, 15)
    agency = await year.at_home("agency")
    await agency.follow("Consult the states on their drafts of 2026")
    await agency.follow("Send the drafts for comment")
    await agency.fill({"Last day for comments": "2026-02-15"})
    await agency.follow("Send the drafts", "Confirm")
    assert "by 15 February 2026" in await year.mail("QO")

    await year.comes_to(2026, 2, 2)
    qo = await year.officer()
    await qo.follows("/consultations/2026")
    await qo.sees("Probable deterioration")
    await qo.follows("/steps/assessments/comment", without="agree")
    await qo.sends({"text": COMMENT})
    assert COMMENT in await year.mail("agency")


async def the_edition_is_published(year):
    await year.comes_to(2026, 3, 20)
    agency = await year.at_home("agency")
    await agency.follow("Publish the assessment of 2026")
    await agency.sees(COMMENT, "are open for Fictional state QN, Fictional state QP")
    await agency.follow("Publish edition 1")
    await agency.fill({"Publish results that await": True})
    await agency.follow("Publish", "Confirm")
    assert "employees: probable deterioration" in await year.mail("QO")


async def its_report_outlasts_a_session(year):
    await year.comes_to(2026, 4, 20)
    qo = await year.officer()
    await qo.sees("This is edition 1")
    await qo.follows(f"/cases/{CASE}", "/steps/cases/report")
    await qo.types({"summary": REPORT})
    document = {"name": "causes.txt", "mimeType": "text/plain", "buffer": b"Causes"}
    await qo.page.set_input_files("[name=files]", document)
    await year.comes_to(2026, 4, 21)
    await qo.presses()
    await qo.sees("Your session has ended, so nothing was sent")
    await qo.types({"token": await year.site.token("QO")})
    await qo.presses()
    await qo.holds({"summary": REPORT})
    await qo.sends({})

    await qo.follows("/steps/cases/plan")
    measure = {"measure": "Post lookouts", "owner": "The track's manager", "due": "2026-12-31"}
    await qo.sends({f"measures.0.{name}": value for name, value in measure.items()})


async def the_case_is_closed(year):
    await year.comes_to(2026, 5, 12)
    commission = await year.at_home("commission")
    await commission.follow("Review and close the case of Fictional state QO")
    await commission.sees(REPORT, "Post lookouts")
    assert await commission.download("causes.txt") == b"Causes"
    await commission.follow("Close the case")
    await commission.fill({"Reason": "The plan meets the causes"})
    await commission.follow("Close the case", "Confirm")
    await commission.sees("Status Closed")
    assert "is closed by the Commission" in await year.mail("QO")

    qo = await year.officer()
    assert await qo.page.locator('.tasks a[href*="/cases"]').count() == 0
    await qo.sees("Send your return for 2025")


@pytest.mark.slow
async def test_a_whole_year(site, browser, smtp):
    visitors = {who: await browser() for who in ("administrator", "agency", "commission")}
    year = Year(site, smtp, visitors | {"QO": await browser(viewport=PHONE)})
    assert await site.size() == 0
    await the_log_is_set_up(year)
    await a_state_is_late(year)
    await its_return_has_a_slip(year)
    await it_names_its_accidents(year)
    await it_comments_on_its_draft(year)
    await the_edition_is_published(year)
    await its_report_outlasts_a_session(year)
    await the_case_is_closed(year)
    assert (await replay(from_database(site.log.pool), DECIDERS))[0].problems == []
