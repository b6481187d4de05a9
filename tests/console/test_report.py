"""The annual report, in its three formats."""

import io
import shutil
import subprocess
from fractions import Fraction

import openpyxl
import pytest
from pypdf import PdfReader

from railcst.formats.output import to_csv

HOSTILE = '=HYPERLINK("x") <b>bold</b> #panic("run") *star* $x$'
PARTS = (
    *("Summary", "The Union against the CSTs", "Results by risk category", "Deteriorations"),
    *("Article 5 actions", "Changes since the last edition", "Readings", "Checkpoint"),
    "States compared",
    *("Dependence on readings", "Headroom and chance", "Annex B: input data", "Doubts"),
)


@pytest.fixture
async def report(office):
    await office.load_example(2026)
    await office.submit("state,year,accidents\nQO,2024,106\n")
    await office.do("agency", "/assessments/publish", year=2026, provisional=True, reason=HOSTILE)

    async def fetch(ending, **query):
        response = await office.call(
            "consumer", "GET", f"/assessments/2026/report.{ending}", params=query
        )
        assert response.headers["content-disposition"].startswith("attachment")
        return response.content

    return fetch


async def test_each_format_has_every_part_and_keeps_a_user_s_text_as_text(office, report):
    html = (await report("html")).decode()
    pages = PdfReader(io.BytesIO(await report("pdf"))).pages
    pdf = " ".join(" ".join(page.extract_text() for page in pages).split())
    book = openpyxl.load_workbook(io.BytesIO(await report("xlsx")))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value]
    sheets = " ".join(str(cell.value) for cell in cells)
    origin = (await office.get("/checkpoint"))["checkpoint"].split()[0]
    for text in (html, pdf, sheets):
        expected = (*PARTS, origin, "return/QO/2024", "plain_quantile")
        assert [each for each in expected if each not in text] == []
    assert HOSTILE in pdf and HOSTILE in sheets
    assert "&lt;b&gt;bold" in html and "<b>" not in html and "src=" not in html
    assert html.count("<svg") == 3 + 6  # Each deterioration's units, and each category's states.
    first = " ".join(pages[0].extract_text().split())
    assert "Fictional state QO employees (possible" in first and "report on the likely" in first
    assert {cell.parent.title for cell in cells if cell.data_type == "f"} == {"Workings"}
    assert to_csv(["reason"], [{"reason": HOSTILE}]).splitlines()[1].startswith("\"'=")


async def test_a_state_s_report_has_its_own_outcomes_and_figures(office, report):
    html = (await report("html", state="QO")).decode()
    assert "The state owes the Commission a report" in html and "return/QP" not in html
    book = openpyxl.load_workbook(io.BytesIO(await report("xlsx", state="QO")))
    assert {row[0] for row in [*book["Workings"].values][1:]} == {"QO"}
    path = "/assessments/2026/report.pdf"
    assert (await office.call("agency", "GET", path, params={"state": "QZ"})).status_code == 404


async def test_an_edition_s_report_does_not_follow_later_data(office, report):
    before = await report("html", edition=1)
    await office.submit("state,year,employees_killed\nQO,2024,0\n")
    assert await report("html", edition=1) == before


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
async def test_libreoffice_recalculates_our_averages(office, report, tmp_path):
    # Saving with openpyxl drops the stored values, so that only the formulas are left.
    openpyxl.load_workbook(io.BytesIO(await report("xlsx"))).save(tmp_path / "bare.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out"]
    subprocess.run(["soffice", profile, *convert, tmp_path / "bare.xlsx"], check=True, timeout=180)
    _, *rows = openpyxl.load_workbook(tmp_path / "out/bare.xlsx", data_only=True)["Workings"].values
    assert len(rows) == 5 * 8 + 2 and sum(row[4] is None for row in rows) == 1
    for state, category, unit, without, recalculated, *_ in rows:
        units = (await office.result(2026, state, category.replace(" ", "_"), "2"))["trace"][
            "units"
        ]
        (trace,) = (each for each in units if each["unit"] == unit)
        average = trace["average_after_exclusion" if without == "yes" else "average"]
        assert recalculated == (
            average and pytest.approx(float(Fraction(average["value"])) * 1e9, rel=1e-11)
        )
