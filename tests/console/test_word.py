"""The report as a Word file, and a state's own table."""

import io
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from datetime import UTC, datetime
from fractions import Fraction

import docx
import openpyxl
import pytest
from docx.enum.section import WD_ORIENTATION
from lxml import etree
from pypdf import PdfReader

from railcst.explain.plot import Look, Plot, curve
from railcst.explain.words import Chart, Table, rate
from railcst.method import UNITS
from railcst.report.model import Cover, Document, Part
from railcst.report.word.layout import word

HOSTILE = '=HYPERLINK("x") </w:t><w:fldSimple w:instr="DDE x"/> {INCLUDETEXT "x"} &amp;'
MADE = datetime(2026, 3, 1, tzinfo=UTC)
YEAR = "/assessments/2026"


def sample(words):
    table = Table(words, ("Year", words), (("2024", words),), (words,))
    plot = Plot(words, (words, "2024"), (curve(words, Look.DOTS, (None, Fraction(3, 10**9))),))
    parts = [
        Part(words, lines=[words], lead=words, charts=[Chart("x", words, "", words, table, plot)]),
        Part("Data", annex=True, code=words),
        Part("Figures", 2, tables=[table], wide=True),
    ]
    front = [Part(words, tables=[table], for_signing=True)]
    return Document(words, words, parts, words, words, Cover([words], words), front)


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name) for name in package.namelist()}


def test_styles_and_fields_do_all_the_formatting():
    file = docx.Document(io.BytesIO(word(sample("Words"), MADE)))
    body = file.element.body
    used = set(body.xpath(".//w:pStyle/@w:val | .//w:tblStyle/@w:val"))
    assert used <= {each.style_id for each in file.styles}
    assert {"Heading 1", "Caption", "Subtitle"} <= {each.style.name for each in file.paragraphs}
    assert not body.xpath(".//w:rPr | .//w:pPr/*[not(self::w:pStyle or self::w:sectPr)]")
    assert len(body.xpath(".//w:tr[1]/w:trPr/w:tblHeader")) == len(file.tables) == 2
    contents = [each.text for each in file.paragraphs if each.style.name.startswith("toc")]
    assert contents == ["1\tWords\t", "Annex A\tData\t", "A.1\tFigures\t"]
    assert body.xpath(".//w:hyperlink/@w:anchor") == body.xpath(".//w:bookmarkStart/@w:name")
    assert [each.orientation for each in file.sections].count(WD_ORIENTATION.LANDSCAPE) == 1
    assert " PAGE " in file.sections[-1].footer.part.element.xml
    assert (file.core_properties.title, file.core_properties.language) == ("Words", "en-GB")


def test_a_user_s_text_stays_text_in_every_part_of_the_file():
    def shape(words):
        found = parts_of(word(sample(words), MADE))
        trees = (etree.fromstring(v) for name, v in found.items() if name.endswith(".xml"))
        return [each.tag for tree in trees for each in tree.iter()]

    typed = HOSTILE + "\x00\x0c\x13\uffff" + "long" * 80
    assert shape(typed) == shape("Words")
    content = word(sample(typed), MADE)
    file, shown = docx.Document(io.BytesIO(content)), HOSTILE + "\ufffd" * 4 + "long" * 80
    assert file.tables[1].cell(1, 1).text == shown
    assert file.element.body.xpath(".//wp:docPr/@descr") == [shown]
    book = openpyxl.load_workbook(io.BytesIO(parts_of(content)["word/embeddings/chart1.xlsx"]))
    assert [*book["Data"].values] == [(shown, shown), (shown, None), ("2024", 3)]
    assert "f" not in {cell.data_type for row in book["Data"] for cell in row}


def test_a_logarithmic_axis_starts_below_the_smallest_value():
    document = sample("Words")
    (chart,) = document.parts[0].charts
    values = curve("MWA", Look.DOTS, (Fraction(0), Fraction(14, 10**11), Fraction(5, 10**8)))
    plot = Plot("FWSI", ("QM", "QN", "QO"), (values,), logarithmic=True)
    document.parts[0].charts = [replace(chart, plot=plot)]
    assert b'<c:min val="0.1"/>' in parts_of(word(document, MADE))["word/charts/chart1.xml"]


def test_a_line_break_is_kept():
    document = replace(sample("Words"), parts=[Part("One", lines=["First\nSecond"])])
    assert docx.Document(io.BytesIO(word(document, MADE))).paragraphs[-1].text == "First\nSecond"


def test_the_bytes_do_not_depend_on_when_the_file_is_made(monkeypatch):
    first = word(sample("Words"), MADE)
    monkeypatch.setattr("time.time", lambda: 2_000_000_000)
    assert word(sample("Words"), MADE) == first


async def fetch(office, path, **query):
    response = await office.call("consumer", "GET", f"{YEAR}/{path}", params=query)
    assert response.status_code == 200, response.text
    return response.content


def pdf_text(content):
    pages = PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def decimals(text):
    return set(re.findall(r"\d[\d,]*\.\d+", text))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
async def test_libreoffice_shows_the_figures_of_the_pdf_and_the_api(office, tmp_path):
    await office.load_example(2026)
    (tmp_path / "report.docx").write_bytes(content := await fetch(office, "report.docx"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "pdf", "--outdir", tmp_path]
    subprocess.run(
        ["soffice", profile, *convert, tmp_path / "report.docx"], check=True, timeout=180
    )
    shown = pdf_text((tmp_path / "report.pdf").read_bytes())
    printed = pdf_text(await fetch(office, "report.pdf"))

    tables = docx.Document(io.BytesIO(content)).element.body.xpath(".//w:tc//w:t/text()")
    in_tables = decimals(" ".join(tables))
    assert in_tables <= decimals(shown) and in_tables <= decimals(printed)
    for state, category in (("QO", "employees"), ("QM", "passengers"), ("QP", "whole_society")):
        for unit in (await office.result(2026, state, category, "1"))["trace"]["units"]:
            average = unit["average_after_exclusion"] or unit["average"]
            values = unit["observations"][-1], average, unit["limit"]
            assert {rate(Fraction(each["value"])) for each in values} <= set(tables)
    captions = r"(?:Table|Figure) \d+\. \w+"
    assert set(re.findall(captions, shown)) == set(re.findall(captions, printed))
    assert "Moving average (MWA)" in shown  # Only a chart's legend has these words.

    (unit,) = (await office.result(2026, "QO", "employees", "1"))["trace"]["units"]
    observed = [float(Fraction(each["value"]) * 10**9) for each in unit["observations"]]
    books = (v for name, v in parts_of(content).items() if name.endswith(".xlsx"))
    drawn = [[row[1] for row in openpyxl.load_workbook(io.BytesIO(b)).active.values] for b in books]
    assert pytest.approx(observed) in [each[1:] for each in drawn]


async def test_a_state_s_table_has_every_unit_and_only_what_is_published(office):
    await office.submit(
        "state,year,employees_killed,employees_seriously_injured,others_killed,"
        "others_seriously_injured,train_km\n"
        + "".join(f"QM,{year},{year - 2010},5,2,0,100000000\n" for year in range(2014, 2026))
    )
    targets = "set,base_from,base_to,applies_from,state,unit,value,source\n"
    targets += "third,2014,2019,2022,QM,2,200e-9,=1+1\nthird,2014,2019,2022,EU,2,300e-9,Act 7\n"
    await office.do("commission", "/targets/load", {"targets.csv": targets})
    path = "states/QM/table"
    for who, status in (("consumer", 403), ("agency", 200)):
        draft = await office.call(who, "GET", f"{YEAR}/{path}.docx?edition=draft")
        assert draft.status_code == status
    await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    await office.submit("state,year,others_killed\nQM,2016,77\n")

    sheet = openpyxl.load_workbook(io.BytesIO(await fetch(office, f"{path}.xlsx"))).active
    rows = {row[0]: row[3:] for row in sheet.values}
    assert rows["Unit"] == ("NRV", "CST", *map(str, range(2015, 2025)), "MWA")
    assert [each for each in rows if each in UNITS] == list(UNITS)
    (unit,) = (await office.result(2026, "QM", "employees", "1"))["trace"]["units"]
    mwa = float(Fraction(unit["average"]["value"]) * 10**9)
    assert rows["2"] == pytest.approx((200, 300, *range(55, 155, 10), mwa))
    assert rows["4"] == (None, None, *[20] * 11) and set(rows["6"]) == {None}
    assert "f" not in {cell.data_type for row in sheet for cell in row}
    assert all(any(source in str(each) for each in rows) for source in ("=1+1", "Act 7"))

    (alone,) = docx.Document(io.BytesIO(await fetch(office, f"{path}.docx"))).tables
    cells = [[cell.text for cell in row.cells] for row in alone.rows]
    assert cells[6] == ["4", "Others", "train-km", "–", "–", *["20"] * 11]
    brief = docx.Document(io.BytesIO(await fetch(office, "report.docx", state="QM")))
    assert cells in [[[c.text for c in row.cells] for row in each.rows] for each in brief.tables]

    headers = (await office.session("consumer"))["headers"]
    page = (await office.http.get("/states/QM", headers=headers)).text
    assert all(f"{path}.{ending}?edition=1" in page for ending in ("docx", "xlsx"))
    assert (await office.call("agency", "GET", f"{YEAR}/states/QZ/table.xlsx")).status_code == 404
