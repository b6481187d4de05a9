"""A whole year in a real browser, on a moved clock: from an empty log to a closed case."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from railcst.access import people, tokens
from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst.text.language import ENGLISH
from railcst_cli.wiring import DECIDERS
from railcst_notifier.mail.sender import send_next
from tests.people.conftest import smtp
from tests.support.comparison import write_mail
from tests.support.data import example, rows_of, table_of
from tests.support.mail_server import text_of
from tests.support.officer import PHONE, Officer, Text, Tongue
from tests.support.pages import Page
from tests.support.pseudo_language import PSEUDO, pseudo_language, untranslated
from tests.support.scenario import CASE
from tests.support.year_staff import StaffAtTheConsole, StaffByTheApi

__all__ = ["smtp"]
pytestmark = pytest.mark.slow

RETURNS = rows_of(example("returns"))
(OWED,) = (row for row in RETURNS if (row["state"], row["year"]) == ("QO", "2024"))
FIGURES = {name: value for name, value in OWED.items() if name not in ("state", "year")}
COMMENT, REPORT = "A storm closed two depots.", "Track work at night, without a lookout."
MEASURE = {"measure": "Post lookouts", "owner": "The track's manager", "due": "2026-12-31"}
ADDRESS, SLIP = "qo@example.org", "One zero too many"

IN_ENGLISH = Tongue(ENGLISH, ",", "30 September 2025", "15 February 2026", "probable deterioration")
IN_GERMAN = Tongue(
    "de", ".", "30. September 2025", "15. Februar 2026", "wahrscheinliche Verschlechterung",
    of_browser=True,
)  # fmt: skip
IN_MALTESE = Tongue(
    "mt",
    ",",
    "30 ta’ Settembru 2025",
    "15 ta’ Frar 2026",
    "deterjorament probabbli",
    is_listed=True,
)
IN_PSEUDO = Tongue(
    PSEUDO, " ", "30 септември 2025 г.", "15 февруари 2026 г.", "пробабле детериоратион",
    of_browser=True, is_listed=True,
)  # fmt: skip


@pytest.fixture
async def context(new_context, smtp):
    return await new_context(**smtp.settings)


class Year:
    def __init__(self, site, smtp, staff, visitor, tongue):
        self.site, self._smtp, self.staff, self.tongue = site, smtp, staff, tongue
        self.qo, self.mails = Officer(visitor, tongue.code), []
        self.of_mail = tongue if tongue.is_listed else IN_ENGLISH

    async def comes_to(self, *day):
        now = self.site.clock()
        self.site.clock.advance(seconds=(datetime(*day, 9, tzinfo=UTC) - now).total_seconds())
        await self.site.settle()

    async def token(self):
        pool, expires = self.site.log.pool, self.site.clock() + timedelta(1)
        person = await people.find(pool, ADDRESS)
        return (await tokens.issue(pool, person.actor, expires, person=person.id))[1]

    async def officer(self):
        """Signs in anew, as a session lasts less than a day."""
        await self.qo.signs_in(await self.token())
        return self.qo

    async def mail(self, address=ADDRESS):
        """What they got since the last call. Everybody else's is thrown away."""
        await write_mail(self.site)
        while await send_next(self.site.context):
            pass
        self.mails += self._smtp.to(ADDRESS)
        mails = self._smtp.to(address)
        self._smtp.received.clear()
        language = self.of_mail.code if address == ADDRESS else ENGLISH
        assert all(each["Content-Language"] == language for each in mails)
        return Text(" ".join(f"{each['Subject']} {text_of(each)}" for each in mails), language)


async def the_log_is_set_up(year):
    await year.comes_to(2025, 6, 2)
    await year.staff.set_up(table_of([row for row in RETURNS if row["year"] < "2024"]))
    if year.tongue.is_listed:
        path, chosen = f"/people/{ADDRESS}/language", {"language": year.tongue.code}
        assert (await year.site.call("administrator", "PUT", path, json=chosen)).is_success
    assert "accident" not in (await year.mail()).text


async def a_state_is_late(year):
    await year.comes_to(2025, 9, 5)
    (await year.mail()).says("Your return for {year} is due on {due}", due=year.of_mail.due)
    others = [row for row in RETURNS if row["year"] == "2024" and row is not OWED]
    await year.site.submit(table_of(others))

    await year.comes_to(2025, 10, 1)
    (await year.mail()).says("Your return for {year} is overdue", year=2024)
    await year.staff.remind()
    (await year.mail()).says("This is a reminder from the Agency.")


async def its_return_has_a_slip(year):
    qo, number = await year.officer(), year.tongue.number
    await qo.sees("It was due on %(day)s.", day=year.tongue.due.removesuffix("."))
    await qo.sees("Not known yet for the assessment of %(year)s", year=2026)
    await qo.follows("/enter?year=2024")
    (await qo.reads()).has(f"1270000, {number(1270000)}")
    too_many = FIGURES["train_km"] + "0"
    slipped = {name: number(each) for name, each in (FIGURES | {"train_km": too_many}).items()}
    await qo.types(slipped)
    await qo.presses()
    await qo.sees("The return of %(state)s for %(year)s will be complete.", year=2024)
    (await qo.sees("Doubt matters")).has(slipped["train_km"], slipped["track_km"])
    await qo.sees_all_of_each_table()
    await qo.page.go_back()
    await qo.page.reload()
    await qo.holds(slipped)
    await qo.sends({})
    (await year.mail()).has(year.of_mail.number(too_many))

    await qo.goes_home()
    await qo.sees(
        "Yes: it passes the assessment of %(year)s in %(passed)s of %(total)s categories", year=2026
    )
    await qo.sees("{count} outcome hangs on a doubtful figure: {results}.", count=1)
    await qo.follows("/doubts")
    await qo.sees(
        "{figure:name} is {value:number}, about 10^{power} times the usual {usual:number}",
        value=number(too_many),
    )
    await qo.goes_home()
    await qo.follows("/enter")
    await qo.types({"year": "2024"})
    await qo.presses()
    await qo.sends({"train_km": number(FIGURES["train_km"]), "reason": SLIP})
    (held,) = await year.site.get("/returns", "QO", state="QO", year=2024)
    assert held["figures"] == FIGURES


async def it_names_its_accidents(year):
    (await year.mail()).says(
        "Please name your worst single accident of {recent}, and that of {base} (point 3.2.3 of "
        "the Annex). An exceptional accident may then be left out."
    )
    qo = await year.officer()
    await qo.sees(
        "Not so far: the assessment of %(year)s provisionally finds that safety may have "
        "deteriorated",
        year=2026,
    )
    await qo.follows("/accident-requests")
    for assessment in (2025, 2026):
        await qo.follows(f"/answer?state=QO&year={assessment}")
        await qo.page.check('[name="base.none"]')
        await qo.sends({"recent.date": "2021-05-27", "recent.casualties.employees_killed": "2"})
        await qo.sees("no accident is named, though {year} had casualties")
    await qo.goes_home()
    await qo.sees(
        "No: the assessment of %(year)s finds that safety may have deteriorated", year=2026
    )


async def it_comments_on_its_draft(year):
    await year.comes_to(2026, 1, 15)
    await year.staff.consult("2026-02-15")
    (await year.mail()).has(year.of_mail.last_day)

    await year.comes_to(2026, 2, 2)
    qo = await year.officer()
    await qo.follows("/consultations/2026")
    (await qo.reads()).has(year.tongue.probable)
    await qo.follows("/steps/assessments/comment", without="agree")
    await qo.sends({"text": COMMENT})
    (await year.mail("agency@example.org")).has(COMMENT)


async def the_edition_is_published(year):
    await year.comes_to(2026, 3, 20)
    await year.staff.publish(COMMENT)
    (await year.mail()).has(year.of_mail.probable)
    qo = await year.officer()
    await qo.follows("/2026/QO/employees")
    (await qo.reads()).has(year.tongue.probable)


async def its_report_outlasts_a_session(year):
    await year.comes_to(2026, 4, 20)
    qo = await year.officer()
    await qo.sees("This is edition %(edition)s.", edition=1)
    await qo.follows(f"/cases/{CASE}", "/steps/cases/report")
    await qo.types({"summary": REPORT})
    document = {"name": "causes.txt", "mimeType": "text/plain", "buffer": b"Causes"}
    await qo.page.set_input_files("[name=files]", document)
    await year.comes_to(2026, 4, 21)
    # Nobody is signed in, so only the browser can name a language.
    await qo.presses(None if year.tongue.of_browser else ENGLISH)
    await qo.sees(
        "<strong>Your session has ended, so nothing was sent.</strong> We have kept all that you "
        "typed and attached. Sign in again to get it back."
    )
    await qo.types({"token": await year.token()})
    await qo.presses()
    await qo.holds({"summary": REPORT})
    await qo.sends({})

    await qo.follows("/steps/cases/plan")
    await qo.sends({f"measures.0.{name}": value for name, value in MEASURE.items()})


async def the_case_is_closed(year):
    await year.comes_to(2026, 5, 12)
    await year.staff.close(REPORT, MEASURE["measure"])
    (await year.mail()).says("{case} is closed by the Commission.")

    qo = await year.officer()
    assert await qo.page.locator('.tasks a[href*="/cases"]').count() == 0
    await qo.sees("Send your return for {year}", year=2025)


@pytest.fixture
def whole_year(site, smtp, browser):
    async def live(tongue, staff=None, with_axe=False):
        locale = tongue.code if tongue.of_browser else "en-GB"
        visitor = await browser(with_axe, viewport=PHONE, locale=locale)
        year = Year(site, smtp, staff or StaffByTheApi(site), visitor, tongue)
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
        return year

    return live


async def test_a_whole_year(whole_year, site, browser):
    visitors = {who: await browser() for who in ("administrator", "agency", "commission")}
    await whole_year(IN_ENGLISH, StaffAtTheConsole(site, visitors), with_axe=True)


@pytest.mark.parametrize("tongue", [IN_GERMAN, IN_MALTESE], ids=lambda each: each.code)
async def test_a_whole_year_in_another_language(whole_year, tongue):
    await whole_year(tongue)


async def test_a_whole_year_leaves_nothing_untranslated(whole_year, tmp_path):
    with pseudo_language(tmp_path):
        year = await whole_year(IN_PSEUDO)
    texts = [Page(re.sub(r"(?s)<(style|code)>.*?</\1>", "", each)).text for each in year.qo.pages]
    # The checkpoint follows the link to the English.
    texts += [f"{e['Subject']} {text_of(e).rsplit('lang=en', 1)[0]}" for e in year.mails]
    own = [COMMENT, REPORT, SLIP, *MEASURE.values(), "The plan meets the causes", "causes.txt"]
    own += [
        "We begin",
        "Desk qo",
        "agency (",
        "commission (",
        "history.csv",
        "returns.csv",
        "example",
    ]
    own.append(CASE)
    texts = [re.sub(r"http\S+|\b[0-9a-f-]{8,}\b", "", each) for each in texts]
    left = {word: text for text in texts for word in untranslated(text, own)}
    assert not left, "\n".join(re.search(f".{{0,60}}{w}.{{0,60}}", t)[0] for w, t in left.items())
