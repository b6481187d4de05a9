"""A round as its people meet it: the table, the reminders and the mail."""

from datetime import date

import pytest

from railcst.explain.effects import effects_in_words
from tests.support.comparison import mail_to, write_mail
from tests.support.data import example, rows_of, table_of


def whole_return(state, year):
    row = next(r for r in rows_of(example("returns")) if (r["state"], r["year"]) == (state, "2024"))
    return table_of([row | {"year": year}])


def go_to(office, *day):
    office.clock.advance(days=(date(*day) - office.clock().date()).days)


@pytest.fixture
async def year(office):
    """Of the figures. It is next July, when no date brings mail."""
    await office.load_example()
    go_to(office, office.clock().year + 1, 7, 1)
    return office.clock().year - 1


@pytest.fixture
async def heard(office, year):
    """Gives the mails since its last call, by person."""
    await write_mail(office)
    addresses = {who: await office.add_person(who) for who in ("QM", "QP", "QP 2")}
    counts = dict.fromkeys(addresses, 0)

    async def collect():
        await write_mail(office)
        found = {}
        for who, address in addresses.items():
            mails = await mail_to(office, address)
            found[who], counts[who] = mails[counts[who] :], len(mails)
        return {who: mails for who, mails in found.items() if mails}

    assert await collect() == {}
    return collect


async def row_of(office, year, state):
    return next(s for s in (await office.get(f"/round/{year}"))["states"] if s["state"] == state)


async def test_the_dates_bring_one_mail_each_until_the_return_is_complete(office, year, heard):
    go_to(office, year + 1, 9, 5)
    (mail,) = (await heard())["QP"]
    assert f"is due on 30 September {year + 1}" in mail and "We have no figures" in mail
    assert await heard() == {}
    assert (await row_of(office, year, "QP"))["last_reminder"] == {
        "day": f"{year + 1}-09-05",
        "automatic": True,
        "mailed": True,
    }

    await office.submit(f"state,year,accidents\nQP,{year},40\n", "QP")
    mails = await heard()
    (mail,) = mails["QP"]
    assert mails.keys() == {"QP", "QP 2"} and "accidents: 40" in mail
    assert "still lacks these figures: passengers killed," in mail and "rest by 30 Sep" in mail
    go_to(office, year + 1, 9, 30)
    assert await heard() == {} and not (await row_of(office, year, "QP"))["late"]
    go_to(office, year + 1, 10, 1)
    (mail,) = (await heard())["QP"]
    assert "is overdue" in mail and "train-km" in mail and "_km" not in mail

    await office.submit(whole_return("QP", year), "QP")
    (mail,) = (await heard())["QP 2"]
    assert "is complete" in mail and f"the Agency assesses {year + 2}" in mail
    loaded = await office.submit(whole_return("QM", year))
    assert "is no longer due" in (await heard())["QM"][0]

    go_to(office, year + 1, 12, 1)
    await office.do("agency", "/retractions", request=loaded["id"], reason="A slip")
    assert "We have no figures" in (await heard())["QM"][0]
    # The dates are long past, so a state's first listed person gets nothing about them.
    address = await office.add_person("QN")
    assert await heard() == {} and await mail_to(office, address) == []
    go_to(office, year + 2, 1, 2)
    assert (await heard()).keys() == {"QM"}
    await office.do("agency", "/rules", first_year=year + 3, reason="We start later")
    assert "no longer asks you" in (await heard())["QM"][0]


async def test_the_agency_sees_the_round_reminds_and_takes_that_back(office, year, heard):
    await office.submit(whole_return("QM", year))
    await office.submit(f"state,year,accidents\nQP,{year},40\n")
    figure = {"state": "QP", "year": year, "figure": "accidents"}
    await office.do("agency", "/figures/question", **figure, question="So few?")
    await heard()
    tried = await office.tried("agency", "/round/remind", year=year)
    lines = effects_in_words(tried["effects"])
    assert f"QP is reminded of its return for {year}, by mail to authority QP, " in "".join(lines)
    assert "have no listed person, so they get no mail: QN, " in lines[-1]
    assert tried["notes"] == [] and await heard() == {}
    receipt = await office.do("agency", "/round/remind", year=year)
    assert receipt["effects"] == tried["effects"] and "are reminded" not in receipt["detail"]
    (note,) = (await office.tried("agency", "/round/remind", year=year, state="QP"))["notes"]
    assert (note["code"], note["parameters"]) == ("round.reminded_today", {"states": ["QP"]})
    mails = await heard()
    (mail,) = mails["QP"]
    assert mails.keys() == {"QP", "QP 2"}
    assert "a reminder from the Agency" in mail and "QN" not in mail

    row = await row_of(office, year, "QP")
    assert (row["status"], row["open_doubts"]) == ("incomplete", 1)
    assert row["last_reminder"] == {"day": f"{year + 1}-07-01", "automatic": False, "mailed": True}
    await office.add_person("QN")
    assert not (await row_of(office, year, "QN"))["last_reminder"]["mailed"]
    assert row["contacts"][0]["email"] == "qp@example.org"
    (own,) = (await office.get(f"/round/{year}", "QP"))["states"]
    assert own == row | {"contacts": [each | {"email": None} for each in row["contacts"]]}
    headers = (await office.session("agency"))["headers"]
    page = (await office.http.get(f"/round/{year}", headers=headers)).text
    assert "Nobody to mail" in page and "passenger train-km" in page and "train_km" not in page
    assert "Remind Fictional state QP" in page and "Remind Fictional state QM" not in page
    page = (await office.http.get(f"/returns?year={year}", headers=headers)).text
    assert "Incomplete: Fictional state QP" in page and "is complete" not in page

    await office.do("agency", "/retractions", request=receipt["id"], reason="Too early")
    assert "Please disregard that mail" in (await heard())["QP"][0]
    assert (await row_of(office, year, "QP"))["last_reminder"] is None


async def test_every_state_hears_of_each_edition_with_its_own_results(office, heard):
    publish = {"provisional": True, "reason": "New figures"}
    await office.do("agency", "/assessments/publish", year=2025, historical=True, **publish)
    assert await heard() == {}
    await office.do("agency", "/assessments/publish", year=2026, **publish)
    mails = await heard()
    (own,), (other,) = mails["QP"], mails["QM"]
    assert "level crossing users: possible deterioration (provisional)" in own
    assert "level crossing users: acceptable" in other and "QP" not in other

    await office.submit("state,year,level_crossing_users_killed\nQP,2024,0\n")
    await heard()
    second = await office.do("agency", "/assessments/publish", year=2026, **publish)
    mails = await heard()
    assert "acceptable (in the previous edition: possible deterioration)" in mails["QP"][0]
    assert mails["QM"][0].startswith("Edition 2 of the assessment of 2026 is published")
    await office.do("agency", "/retractions", request=second["id"], reason="A slip")
    assert "Edition 1 applies again" in (await heard())["QM"][0]
