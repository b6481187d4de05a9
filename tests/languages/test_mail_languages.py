"""A listed person's language, and the mail in it."""

import re

import pytest

from railcst_notifier.mail import news
from railcst_notifier.mail.sender import send_next
from tests.people.conftest import smtp
from tests.people.mock_provider import provider, settings_for
from tests.support.comparison import mail_to, write_mail
from tests.support.mail_server import text_of
from tests.support.pseudo_language import pseudo_language, untranslated

__all__ = ["provider", "smtp"]


@pytest.fixture
async def context(new_context, smtp, provider):
    return await new_context(**settings_for(provider), **smtp.settings)


@pytest.fixture
def pseudo(tmp_path):
    with pseudo_language(tmp_path) as code:
        yield code


async def choose(office, person, language, who="administrator"):
    return await office.call(who, "PUT", f"/people/{person}/language", json={"language": language})


async def deliver(office):
    await write_mail(office)
    while await send_next(office.context):
        pass


async def test_who_may_choose_which_language(office, pseudo):
    new = {"email": "a@example.org", "name": "A", "role": "consumer", "language": "xx"}
    refused = (await office.call("administrator", "POST", "/people", json=new)).json()
    assert refused["code"] == "language.unknown" and {"en", pseudo} <= {
        *refused["parameters"]["codes"]
    }
    await office.call("administrator", "POST", "/people", json=new | {"language": "BG"})
    assert [each["language"] for each in await office.get("/people", "auditor")] == [pseudo]
    staff = await office.add_person("agency")
    assert (await choose(office, staff, pseudo)).json()["code"] == "language.english_only"

    own = await office.list_person("desk", "QO")
    assert (await choose(office, new["email"], None, "desk")).status_code == 403
    for who, path, fields, language in (
        ("desk", "/account/language", {}, pseudo),
        ("administrator", "/people", {"language_of": own}, "en"),
    ):
        session = await office.session(who)
        data = session["data"] | fields | {"language": language}
        posted = await office.http.post(path, headers=session["headers"], data=data)
        page = await office.http.get(posted.headers["location"], headers=session["headers"])
        assert f'lang="{language}" selected' in page.text
        people = await office.get("/people", "auditor")
        assert [each["language"] for each in people if each["id"] == own] == [language]


async def test_each_gets_the_same_mail_once_in_their_language(office, smtp, pseudo, monkeypatch):
    english, *translated = [await office.add_person(who) for who in ("QO", "QO 2", "QO 3")]
    staff = await office.add_person("agency 2")
    for address in translated:
        await choose(office, address, pseudo)
    await office.load_example()
    await office.do("agency", "/assessments/consult", year=2026)
    await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    sent = await office.do("QO", "/submissions", {"1.csv": "state,year,accidents\nQO,2025,40\n"})
    await office.do(
        "agency", "/figures/question", state="QO", year=2025, figure="accidents", question="1?"
    )
    await office.do("agency", "/retractions", request=sent["id"], reason="2")
    worked_out, paragraphs_of = [], news.paragraphs_of

    def counting(log, sent, ledger, event):
        worked_out.append(event.id)
        return paragraphs_of(log, sent, ledger, event)

    monkeypatch.setattr(news, "paragraphs_of", counting)
    await deliver(office)
    assert len(worked_out) == 2 * len(set(worked_out))
    office.clock.advance(days=80)
    await deliver(office)

    assert len(smtp.to(english)) == len(smtp.to(translated[0])) > 5
    assert {each["Content-Language"] for each in smtp.to(english) + smtp.to(staff)} == {"en"}
    assert not any("lang=en" in text_of(each) for each in smtp.to(english))
    for mail in smtp.to(translated[0]):
        text = text_of(mail).rpartition("lang=en")[0]  # The checkpoint follows.
        assert text and mail["Content-Language"] == pseudo
        text = re.sub(r"QO-\d{4}-\w+", "", f"{mail['Subject']} {text}")
        assert untranslated(text, own=["authority QO", "agency (", "example"]) == [], text

    before = await mail_to(office, english)
    await choose(office, english, pseudo)
    await office.log.pool.execute("UPDATE mail_cursor SET position = 0")
    await write_mail(office)
    assert await mail_to(office, english) == before


async def test_an_invitation_is_translated_and_keeps_neither_link(office, smtp, pseudo):
    address = await office.add_person("QO")
    await choose(office, address, pseudo)
    await office.call("administrator", "POST", f"/people/{address}/invitation")
    assert await send_next(office.context)
    (mail,) = smtp.to(address)
    assert untranslated(f"{mail['Subject']} {text_of(mail)}", own=["authority QO"]) == []
    assert mail["Content-Language"] == pseudo and text_of(mail).count("code=") == 2
    assert "code=" not in await office.log.pool.fetchval("SELECT body FROM mails")
