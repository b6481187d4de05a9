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
    *("History of editions", "Main findings", "What is assessed", "Deteriorations"),
    *("Article 5 actions", "Results by risk category", "States compared"),
    *("The Union against the CSTs", "Legal basis", "Sources of the targets", "Readings"),
    *("Checkpoint", "Input data", "Doubts"),
)
ADVICE = "Dependence on readings", "What the method would miss", "not a quota", "plain_quantile"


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
        assert [each for each in (*PARTS, origin) if each not in text] == []
        assert [each for each in ADVICE if each in text] == []
    assert HOSTILE in pdf and HOSTILE in sheets
    assert "&lt;b&gt;bold" in html and "<b>" not in html and "src=" not in html
    assert html.count("<svg") == 3 + 6  # Each deterioration's units, and each category's states.
    first = " ".join(pages[2].extract_text().split())
    assert "Fictional state QO employees (possible" in first and "report on the likely" in first
    assert {cell.parent.title for cell in cells if cell.data_type == "f"} == {"Workings"}
    heads, *rows = book["Employees"].values
    (verdict,) = (dict(zip(heads, r, strict=True)) for r in rows if r[0] == "Fictional state QO")
    (note,) = (row[0] for row in rows if str(row[0]).startswith(verdict["Note"]))
    assert "more than 20% above the limit" in verdict["Reason"] and "NRV" in note
    assert note in pdf and note in html
    assert to_csv(["reason"], [{"reason": HOSTILE}]).splitlines()[1].startswith("\"'=")


async def test_advice_is_printed_only_on_request_and_never_as_an_allowance(report):
    html = (await report("html", advice=True)).decode()
    assert [each for each in ADVICE if each not in html] == []
    assert "Accidents allowed" not in html
    assert "not a quota" in (await report("html", state="QO", advice=True)).decode()
    assert "would miss" not in (await report("html", state="QO")).decode()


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
