"""The pages catch a newcomer's slips, and say what comes first."""

from railcst.events.base import KINDS
from railcst_portal.queries.stream_names import stream_in_words
from tests.console.test_home import home, move_to
from tests.console.test_typed_work import Person
from tests.support.pages import Page
from tests.support.scenario import CASE


async def shown(person, path):
    response = await person.get(path)
    if response.is_redirect:
        response = await person.get(response.headers["location"])
    assert response.status_code in (200, 422), response.text
    return Page(response.text)


async def send(person, path, **typed):
    return await person.post(path, await person.form(path) | typed)


async def test_a_wrong_unit_or_year_is_caught_and_can_be_mended(office):
    move_to(office, 2026, 12, 10)
    await office.load_example(2026)
    qo, wrong = Person(office, await office.session("QO")), "/enter?year=2026"
    page = await shown(qo, await send(qo, wrong, train_km="31.3", passenger_train_km="20000000"))
    assert 'id="train_km-error"' in page.html and 'id="passenger_train_km-error"' in page.html
    assert "not in millions" in page.text

    page = await shown(qo, await send(qo, wrong, train_km="31.3", reason="Census"))
    above = page.text.partition("Confirm and submit")[0]
    assert "2026 has not ended" in above and "for 2025 is still owed" in above
    assert "is its unit right?" in above and "typed return" not in page.text

    choice = await send(qo, wrong, train_km="31,300,000", reason="Census", other_year="1")
    assert choice in page.links
    assert "31,300,000" not in (await shown(qo, await send(qo, choice, year="2025"))).html
    await send(qo, "/enter?year=2023", accidents="77", save="1")
    taken = await qo.form(choice) | {"year": "2023", "move": "1"}
    refused = await office.http.post(choice, data=taken, headers=qo.headers)
    assert refused.status_code == 422 and "unsent figures for this year too" in refused.text
    page = await shown(qo, await send(qo, choice, year="2025", move="1"))
    assert "are now in this form" in page.text and "31,300,000" in page.html
    assert "Census" in page.html and "31,300,000" not in (await shown(qo, wrong)).html

    done = await qo.post("/enter?year=2025", await qo.form("/enter?year=2025&show=check"))
    assert "received your figures for 2025" in (await shown(qo, done)).text
    page = await shown(qo, "/returns/QO/2025")
    assert "Typed in the form" in page.text and "D2" not in page.text
    (back,) = (each for each in page.links if each.startswith("/steps/retractions"))
    check = await send(qo, back, reason="A slip")
    await shown(qo, await qo.post(back, await qo.form(check)))
    assert (await qo.get("/returns/QO/2025")).status_code == 404

    files = {"files": ("r.csv", "year,accidents\n2026,3\n")}
    page = await shown(qo, await qo.post("/upload", await qo.form("/upload"), files=files))
    above = page.text.partition("Confirm and submit")[0]
    assert "2026 has not ended" in above and "for 2025 is still owed" in above


async def test_the_pages_say_what_is_answered_and_what_comes_first(office):
    await office.load_example(2026)
    tasks, text = await home(office, "QO")
    assert tasks["Send the plan for Fictional state QO, employees, 2026"] == "Cannot start yet"
    assert "Send the report first" in text
    qo = Person(office, await office.session("QO"))
    assert "The report comes first" in (await shown(qo, f"/cases/{CASE}")).text
    text = (await shown(qo, "/results/2026/QO/employees")).text
    assert "Draft assessment of Fictional state QO for 2026, version" in text

    qp = Person(office, await office.session("QP"))
    form = "/steps/accident-requests/answer?state=QP&year=2026"
    check = await send(qp, form, **{"recent.none": "true", "base.none": "true"})
    above = (await shown(qp, check)).text.partition("What you entered")[0]
    assert "The base years: no accident is named" in above
    await qp.post(form, await qp.form(check))
    assert "accidents are known" not in (await shown(qp, "/accident-requests")).text
    page = await shown(qp, form)
    assert "Your answer on record is that there is no accident to name" in page.text
    assert 'name="base.none" checked' in page.html


def test_each_family_of_streams_has_words():
    for family in {kind.family for kind in KINDS.values()}:
        assert family + "/" not in stream_in_words(f"{family}/QM/QM/accidents", 1)
    assert stream_in_words("targets/a/b") == "Set of targets “a/b”"
