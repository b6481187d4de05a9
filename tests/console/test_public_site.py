"""The public site, in a folder and under /public/."""

import asyncio
import re
from functools import partial
from urllib.parse import urldefrag
from xml.etree import ElementTree

import pytest

from railcst.site import files, pictures
from tests.support.comparison import text_of
from tests.support.data import example, railcst, rows_of, table_of
from tests.support.pages import Page
from tests.support.scenario import CASE
from tests.support.verifier import run_verifier

HOSTILE = '=HYPERLINK("x") <script>alert(1)</script> & #panic("run")'
PRIVATE = re.compile("Marker of|Officer 1|officer@example|77,?777,?777|returns.csv|causes.txt")
IN_ENGLISH = "--language", "en"
OTHER_LANGUAGES = re.compile(rb'(?s)<link rel="alternate".*?\n|<nav class="languages".*?</nav>\n')


@pytest.fixture
async def context(new_context):
    return await new_context(public_site=True)


async def write(site, folder, who="agency", *options, expect=0):
    token = await site.token(who)
    arguments = ("site", "--output", folder, "--url", site.url, "--token", token, *options)
    return (await asyncio.to_thread(partial(railcst, *arguments, expect=expect))).stderr


def of_qo(name):
    return table_of([row for row in rows_of(example(name)) if row["state"] in ("QO", "EU")])


async def history(site):
    """2025 has only a retracted edition. In 2026, edition 2 supersedes edition 1."""
    await site.list_person("officer", "agency", "Officer 1")
    publish = partial(site.do, "officer", "/assessments/publish", provisional=True)
    # One state is enough, and makes a fifth of the files.
    await site.submit(of_qo("returns"))
    await site.do("commission", "/targets/load", {"targets.csv": of_qo("targets")})
    only = await publish(year=2025)
    await site.do("officer", "/retractions", request=only["id"], reason="Marker of a retraction")
    await publish(year=2026)
    await site.do(
        "QO", "/cases/report", {"causes.txt": b"Marker of"}, case=CASE, summary="Marker of"
    )
    correction = {"returns.csv": "state,year,accidents\nQO,2024,106\n"}
    await site.do("officer", "/submissions", correction, reason="Marker of a correction")
    await site.submit("state,year,train_km\nQO,2025,77777777\n")
    amended = {"name": "example", "state": "QO", "unit": "4", "value": "3e-8", "applies_from": 2026}
    await site.do("commission", "/targets/amend", **amended, reason="Marker of an amendment")
    await site.do("officer", "/rules", issuer=HOSTILE, reason="Marker of a rule")
    await site.do("officer", "/assessments/commentary", year=2026, on="QO", text=f"See {HOSTILE}")
    await publish(year=2026, reason=HOSTILE)
    await site.do("officer", "/assessments/commentary", year=2026, on="summary", text="Marker of")
    await site.submit("state,year,train_km\nQO,2024,77777777\n")


def files_in(folder):
    found = (each for each in folder.rglob("[!.]*") if each.is_file())
    return {each.relative_to(folder).as_posix(): each.read_bytes() for each in found}


def check_links(folder):
    for page in folder.rglob("*.html"):
        for target in re.findall(r'(?:href|src)="([^"]*)"', page.read_text()):
            path, fragment = urldefrag(target)
            file = (page.parent / path).resolve() if path else page
            assert file.is_file() and file.is_relative_to(folder), (page, target)
            assert not fragment or f'id="{fragment}"' in file.read_text(), (page, target)


def check_notices(held):
    def top(path):
        return Page(held[f"{path}/index.html"].decode().partition("<h1>")[0]).text

    for state in ("", "/QO"):
        assert "This edition was retracted" in top(f"2025/edition-1{state}")
        assert "No edition of 2025 is in force" in top(f"2025{state}")
        assert "This edition is superseded. " in top(f"2026/edition-1{state}")
        assert "This edition" not in top(f"2026/edition-2{state}") + top(f"2026{state}")
    assert b"RETRACTED" in held["2025/edition-1/states-2.svg"]
    assert b"SUPERSEDED" in held["2026/edition-1/QO/trend-2.svg"]
    for path in ("results.csv", "QO/trend-2.csv"):
        editions = ("2025/edition-1", "2026/edition-1", "2026/edition-2")
        said = [rows_of(held[f"{each}/{path}"].decode())[0]["edition_status"] for each in editions]
        assert said == ["retracted", "superseded", "in_force"]
    assert "Superseded by edition 2." in held["2026/edition-1/QO/index.html"].decode()
    assert "Changes since edition 1" in held["2026/QO/index.html"].decode()
    assert "judges the figures of 2020 to 2024" in held["2026/QO/index.html"].decode()


def check_that_text_stays_text(held):
    page = Page(held["2026/QO/index.html"].decode())
    assert f"See {HOSTILE}" in page.text and f"Issued by {HOSTILE}" in page.text
    markup = (path for path in held if path.endswith((".html", ".svg")))
    assert [path for path in markup if b"<script" in held[path]] == []
    drawing = ElementTree.fromstring(held["2026/edition-2/QO/trend-2.svg"])
    assert "<script>alert(1)</script>" in " ".join(drawing.itertext())
    for path in (each for each in held if each.endswith(".csv")):
        cells = (cell for row in rows_of(held[path].decode()) for cell in row.values())
        assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)


async def check_proofs(site, folder):
    edition, verifier = folder / "2026/edition-2", folder / "verify.py"
    proof, key = edition / "QO/proof.json", edition / "key.txt"
    said = await asyncio.to_thread(run_verifier, proof, key, verifier=verifier)
    published = (await site.get("/assessments/2026", state="QO"))["results"]
    listed = rows_of((edition / "QO/results.csv").read_text())
    assert {(r["category"], r["outcome"]) for r in listed} == {
        (r["category"], r["outcome"]) for r in published
    }
    assert all(f"QO 2026 {r['category']}: {r['outcome']}" in said for r in published)
    forged = folder.parent / "forged.json"
    forged.write_text(proof.read_text().replace("possible_deterioration", "acceptable"))
    assert "inclusion proof fails" in run_verifier(forged, key, expect=1, verifier=verifier)


async def check_in_the_browser(browser, folder):
    pages = ("", "2025/", "2025/edition-1/QO/", "2026/", "2026/edition-1/QO/")
    for path in (*(f"{each}index.html" for each in pages), "check.html"):
        visitor = await browser(viewport={"width": 320, "height": 640})
        await visitor.open((folder / path).as_uri())
        assert await visitor.page.evaluate("document.documentElement.scrollWidth") == 320, path
        assert await visitor.page.evaluate("[...document.images].every(i => i.naturalWidth)")
    await visitor.follow("Railway safety targets", "Assessment of 2026", "Fictional state QO")
    await visitor.sees("Possible deterioration", "How to cite this page")
    await visitor.open("/sign-in")
    await visitor.follow("Read the published results", "Assessment of 2026")


@pytest.mark.slow
async def test_the_site_holds_what_is_published_and_nothing_else(site, browser, tmp_path):
    folder = tmp_path / "site"
    assert "no edition is published yet" in await write(site, folder, "agency", *IN_ENGLISH)
    assert "No assessment has been published yet" in (folder / "index.html").read_text()
    check_links(folder)

    await history(site)
    await write(site, folder, "agency", *IN_ENGLISH)
    held = files_in(folder)
    for path, content in held.items():
        served = (await site.http.get(f"/public/{path}")).content
        assert OTHER_LANGUAGES.sub(b"", served) == content, path
        assert not PRIVATE.search(text_of(content)), path
    kept = await site.call("consumer", "GET", "/assessments/2026/report.pdf")
    assert held["2026/edition-2/report.pdf"] == kept.content
    assert "Fictional state QO" in text_of(held["2026/edition-2/QO/brief.pdf"])
    assert held["2026/edition-2/QO/trend-2.png"].startswith(b"\x89PNG")
    check_links(folder)
    check_notices(held)
    check_that_text_stays_text(held)
    await check_proofs(site, folder)

    (folder / "2026/notes.txt").write_text("Mine")
    (folder / "2026/QO/index.html").write_text("Damaged")
    said = await write(site, folder, "consumer", *IN_ENGLISH)
    assert re.findall(r"(\d+) of \d+ files to write", said) == ["0", "1"]
    assert "of a later time" in await write(site, folder, "agency", "--as-of", "1", expect=2)
    assert files_in(folder) == held | {"2026/notes.txt": b"Mine"}
    await check_in_the_browser(browser, folder)


async def test_a_page_tells_what_changed_and_who_issued_the_edition_in_force(office):
    async def read(path):
        return Page((await office.http.get(f"/public/{path}")).text).text

    await office.load_example(2026)
    await office.submit("state,year,employees_killed,employees_seriously_injured\nQO,2024,0,0\n")
    await office.do("agency", "/rules", issuer="Issuer 1", reason="Ours")
    second = await office.do(
        "agency", "/assessments/publish", year=2026, provisional=True, reason="Corrected"
    )
    change = "Fictional state QO: Employees Probable deterioration Acceptable"
    assert change in await read("2026/") and change in await read("2026/edition-1/QO/")
    assert "differ in that edition: 1." in await read("2026/edition-1/QO/")
    assert "are the same in that edition" in await read("2026/edition-1/QM/")
    assert "It is issued by Issuer 1." in await read("")

    await office.do("agency", "/retractions", request=second["id"], reason="Wrong")
    assert "Issuer 1" not in await read("") + await read("check.html")
    assert "is not a publication of the EU Agency" in await read("")


async def test_a_chart_explains_its_gaps_and_is_left_out_if_it_has_no_dot(office):
    rows = [row for row in rows_of(example("returns")) if row["state"] == "QO"]
    for row in rows:
        row["passenger_km"] = ""
        if row["year"] == "2021":
            row["train_km"] = ""
    await office.submit(table_of(rows))
    await office.do("commission", "/targets/load", {"targets.csv": of_qo("targets")})
    await office.do("agency", "/assessments/publish", year=2026, provisional=True)

    async def chart(name):
        return await office.http.get(f"/public/2026/edition-1/{name}.svg")

    assert "does not mean zero" in (await chart("QO/trend-2")).text
    assert "<svg" in (whole := (await chart("QO/trend-1.1")).text) and "mean zero" not in whole
    assert [(await chart(each)).status_code for each in ("QO/trend-1.2", "states-2")] == [404, 404]


async def test_a_crowd_makes_each_file_once_though_some_leave(office, monkeypatch):
    def counted(work):
        return lambda *given: made.append(work.__name__) or work(*given)

    made, path = [], "/public/2026/edition-1/QO/trend-2.png"
    monkeypatch.setattr(files, "of_year", counted(files.of_year))
    monkeypatch.setattr(pictures, "png", counted(pictures.png))
    await office.load_example(2026)
    await office.get("/checkpoint", as_of=await office.log.head())
    leaving = asyncio.create_task(office.http.get(path))
    while not made:
        await asyncio.sleep(0.001)
    leaving.cancel()
    answers = await asyncio.gather(*(office.http.get(path) for _ in range(10)))
    assert {each.status_code for each in answers} == {200}
    await office.submit("state,year,accidents\nQO,2024,106\n")
    again = await office.http.get(path, headers={"If-None-Match": answers[0].headers["etag"]})
    assert again.status_code == 304
    for unknown in ("2025/", "2026/edition-2/", "2026/QZ/brief.pdf", "%2e%2e/x", "2026/x.y"):
        answer = await office.http.get(f"/public/{unknown}")
        assert answer.status_code == 404
        assert f'href="{"../" * unknown.count("/")}index.html">See the published' in answer.text
    assert (await office.http.get("/public/2026/QO")).headers["location"] == "QO/"
    assert made == ["of_year", "png"]
