"""An authority types, uploads and takes steps in its own language."""

import re

import pytest

from railcst.text.language import Language, languages
from tests.support.pages import Page
from tests.support.pseudo_language import PSEUDO, pseudo_language, untranslated
from tests.support.scenario import CASE

ENTER = "/enter?year=2024"


class Sender:
    def __init__(self, office, session):
        self.http, self.session = office.http, session

    async def open(self, language, path, data=None, files=None):
        headers = self.session["headers"] | {"Accept-Language": language}
        if data is not None:
            data = self.session["data"] | data
            sent = await self.http.post(path, headers=headers, data=data, files=files)
            path = sent.headers["location"]
        while (answer := await self.http.get(path, headers=headers)).status_code == 303:
            path = answer.headers["location"]
        return re.search("<main.*</main>", answer.text, re.DOTALL)[0]


def fields(html):
    return dict(re.findall(r'<input[^>]* name="([^"]+)" value="([^"]*)"', html))


@pytest.fixture
async def qo(office):
    await office.load_example(2026)
    return Sender(office, await office.session("QO"))


async def test_a_typed_number_keeps_its_value_when_the_language_changes(office, qo, monkeypatch):
    monkeypatch.setitem(languages(), "de", Language("de"))
    shown = fields(await qo.open("de", ENTER))
    assert re.fullmatch(r"\d+\.\d{3}\.\d{3}", shown["train_km"])
    typed = shown | {"track_km": "1.270", "level_crossings": "2.500"}
    assert "whole number" in await qo.open("de", ENTER, typed | {"level_crossings": "2,500"})
    check = await qo.open("en", ENTER, typed)
    assert re.findall("<strong>([0-9,.]+)</strong>", check) == ["2,500", "1,270"]
    again = fields(await qo.open("en", ENTER))
    assert (again["track_km"], again["written_in"]) == ("1,270", "en")

    await qo.open("de", ENTER, fields(check))
    newest = (await office.get("/requests", "QO"))[0]["id"]
    stored = await office.call("QO", "GET", f"/requests/{newest}/files/0")
    assert stored.text.split() == [
        "state,year,source,level_crossings,track_km",
        "QO,2024,csi,2500,1270",
    ]


async def test_the_forms_leave_nothing_untranslated(office, qo, tmp_path):
    own = ["xls", "ods", "zip", "cp"]
    with pseudo_language(tmp_path):
        pages = [await qo.open(PSEUDO, path) for path in ("/enter", "/upload", "/approvals")]
        pages.append(form := await qo.open(PSEUDO, ENTER))
        pages.append(await qo.open(PSEUDO, ENTER, fields(form) | {"track_km": "1,270"}))
        typed = fields(form) | {"track_km": "", "train_km": "1 500 000 000", "level_crossings": "4"}
        pages.append(check := await qo.open(PSEUDO, ENTER, typed))
        await qo.open(PSEUDO, ENTER, fields(check))
        newest = (await office.get("/requests", "QO"))[0]["id"]
        pages += [await qo.open(PSEUDO, path) for path in ("/requests", f"/requests/{newest}")]
        for table in ("state,year,жж\nQO,2023,5\n", "state,year,train_km,\nQO,2023,5,7\n"):
            files = {"files": ("ф", table)}
            pages.append(await qo.open(PSEUDO, "/upload", {"replace_files": "1"}, files))
        for step in ("report", "plan", "no-plan"):
            pages.append(await qo.open(PSEUDO, f"/steps/cases/{step}?case={CASE}"))
        pages.append(await qo.open(PSEUDO, "/steps/accident-requests/answer"))
    # The table's headings, people's names, and the name of the stored file.
    own += ["state", "year", "agency (", "authority QO", "typed return"]
    text = " ".join(Page(each).text for each in pages)
    left = untranslated(re.sub(r"\b[0-9a-f-]{8,}\b", "", text), own)
    assert not left, " ".join(left)
