"""A file is read as a person sees it, or its format is named."""

import io
import zipfile

import pytest
import xlsxwriter

from railcst.formats import InputError
from railcst.formats._cells import load
from railcst.formats.errors import Report
from tests.support.reading import read, values

HEAD = "<tr><th>State<th>Year<th>Passengers killed"
KILLED = {("QM", 2023, "passengers_killed"): 3}


def zipped(name, text):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
    return buffer.getvalue()


def word(*rows):
    body = "".join(
        "<w:tr>" + "".join(f"<w:tc><w:p>{cell}</w:p></w:tc>" for cell in row) + "</w:tr>"
        for row in rows
    )
    return zipped("word/document.xml", f'<w:body xmlns:w="w"><w:tbl>{body}</w:tbl></w:body>')


def run(text, look=""):
    return f"<w:r><w:rPr>{look}</w:rPr><w:t>{text}</w:t></w:r>"


def workbook(change):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["State", "Year", "Passengers killed", "Train-km (thousand)"])
        sheet.write_row(1, 0, ["QM", 2023, 3, 5000])
        change(book, sheet)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        f"<table>{HEAD}<tr><td>QM<td>2023<td><del>4</del>3<sup>1</sup></table>",
        f"<table><tr><td><table>{HEAD}<tr><td>QM<td>2023<td>3</table><td>Menu</table>",
        f"<table>{HEAD}<tr hidden><td rowspan=1>QM<td>2022<td>9<tr><td>QM<td>2023<td>3</table>",
        "| State | Year | Passengers killed |\n|--|--|--|\n| QM | 2023 | ~~4~~ **3** |",
        word(
            map(run, ("State", "Year", "Passengers killed")),
            (run("QM"), run(2023), f"{run(4, '<w:strike/>')}<w:del>{run(5)}</w:del>{run(3)}"),
        ),
        workbook(lambda book, sheet: sheet.set_column(3, 3, options={"hidden": True})),
    ],
    ids=range(6),
)
def test_only_what_is_shown_is_read(content):
    assert values(read(content)) == KILLED


def test_a_page_keeps_its_titles_spans_exponents_and_code_page():
    page = (
        '<meta charset="windows-1253"><h1>Έτος</h1><table><caption>NRV</caption>'
        "<tr><td rowspan=2>QM<td>1<tr><td>2.10<sup>-9</sup></table>"
    )
    (sheet,) = load(page.encode("cp1253"), None, Report(""))
    assert sheet.rows == [["Έτος", ""], ["NRV", ""], ["QM", "1"], ["", "2.10⁻⁹"]]
    assert sheet.shown(3, 0) == "QM"


def test_comments_and_text_boxes_are_kept():
    def annotate(book, sheet):
        sheet.write_comment("C2", "with suicides")
        sheet.insert_textbox("F1", "first half")

    (sheet,) = load(workbook(annotate), None, Report(""))
    assert sheet.comments == {(1, 2): "with suicides"}
    assert [text for _, text in sheet.loose_text] == ["first half"]


def test_an_ods_workbook_is_read_as_shown():
    def row(*cells, more=""):
        inner = "".join(
            f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p>'
            "</table:table-cell>"
            for cell in cells
        )
        return f"<table:table-row {more}>{inner}</table:table-row>"

    spaces = " ".join(f'xmlns:{name}="{name}"' for name in ("office", "table", "text", "style"))
    content = (
        f'<office:document-content {spaces}><style:style style:name="T">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
        '<table:table table:name="Data">'
        + row("State", "Year", "Passengers killed")
        + row("QM", 2022, 9, more='table:visibility="filter"')
        + row("QM", 2023, '<text:span text:style-name="T">4</text:span>3')
        + "</table:table></office:document-content>"
    )
    with zipfile.ZipFile(buffer := io.BytesIO(zipped("content.xml", content)), "a") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
    assert values(read(buffer.getvalue())) == KILLED


def formatted(cell, value, **look):
    return workbook(lambda book, sheet: sheet.write(cell, value, book.add_format(look)))


REFUSED = {
    "number format": formatted("D2", 5e9, num_format="0.0,,"),
    "percentage": formatted("C2", 3, num_format="0%"),
    "struck out": formatted("B2", 2023, font_strikeout=True),
    "PDF": b"%PDF-1.7",
    "RTF": rb"{\rtf1 text}",
    "e-mail": b"From: a@example.org\nMIME-Version: 1.0\n",
    "pptx": zipped("ppt/presentation.xml", ""),
    "odt": zipped("mimetype", "application/vnd.oasis.opendocument.text"),
    "error page": "<html><title>404 Not Found</title><table><tr><td>a<td>404<tr><td>b<td>1",
    "200 deep": "<table>" * 300,
    "rows": "<table>" + "<tr>" * 200_001,
    "cells": "<table>" + "<tr><td colspan=1000>1<td>2" * 3100,
    "1.?000 tables": "<table><tr><td>a<td>1<tr><td>b<td>2</table>" * 1001,
    "no table": word(),
    "damaged": zipped("word/document.xml", "<a>"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])


def test_text_in_a_number_format_is_tied_to_its_number():
    def shown_as(code):
        def change(book, sheet):
            sheet.write(1, 2, 3, book.add_format({"num_format": code}))
            sheet.write(2, 0, "* north only")

        return workbook(change)

    def doubts(code):
        (entries,) = read(shown_as(code)).returns.values()
        return [each.unread for each in entries if each.unread]

    assert doubts('0" persons"') == []
    assert doubts('0" (north)"') == ["Sheet1!C2"]
    assert doubts('0"*"') == ["Sheet1!A3"]
    with pytest.raises(InputError, match="Jan-Sep"):
        read(shown_as('0" (Jan-Sep)"'))
