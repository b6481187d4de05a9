"""One table with what a person sees on it, saved in each format that can show that."""

import io
import zipfile
from dataclasses import dataclass, field
from html import escape

import xlsxwriter
from odf import office, opendocument, style, table, text

from tests.support.saving import delimited


@dataclass
class Cell:
    text: str
    about: tuple = ()  # The state, year and figure of a value, or the figure of a heading.
    struck: str = ""
    comment: str = ""


@dataclass
class Page:
    rows: list
    above: list = field(default_factory=list)
    below: list = field(default_factory=list)
    hidden_rows: set = field(default_factory=set)
    text_box: str = ""

    def cells(self):
        return [cell for row in self.rows for cell in row]

    def lines(self):
        """As a sheet has it: each row with whether it is hidden, and the notes in rows too."""
        return [
            *(([Cell(line)], False) for line in self.above),
            *((row, number in self.hidden_rows) for number, row in enumerate(self.rows)),
            *(([Cell(line)], False) for line in self.below),
        ]

    def formats(self):
        if self.text_box:
            return [xlsx]
        if any(cell.comment for cell in self.cells()):
            return [xlsx, ods]
        if self.hidden_rows:
            return [xlsx, ods, web_page]
        if any(cell.struck for cell in self.cells()):
            return [xlsx, ods, web_page, word]
        return [xlsx, ods, web_page, word, pipes, semicolons, tabs]


def semicolons(page, delimiter=";"):
    return delimited([[cell.text for cell in row] for row, _ in page.lines()], delimiter)


def tabs(page):
    return semicolons(page, "\t")


def pipes(page):
    head, *body = ("| " + " | ".join(cell.text for cell in row) + " |" for row in page.rows)
    rule = "|" + "---|" * len(page.rows[0])
    return "\n".join([*page.above, "", head, rule, *body, "", *page.below]).encode()


def xlsx(page):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        for number, (row, is_hidden) in enumerate(page.lines()):
            sheet.set_row(number, options={"hidden": is_hidden})
            for column, cell in enumerate(row):
                if cell.struck:
                    sheet.write_rich_string(number, column, struck, cell.struck, cell.text)
                else:
                    sheet.write(
                        number, column, int(cell.text) if cell.text.isdecimal() else cell.text
                    )
                if cell.comment:
                    sheet.write_comment(number, column, cell.comment)
        if page.text_box:
            sheet.insert_textbox("K2", page.text_box)
    return out.getvalue()


def ods(page):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    struck = style.Style(name="struck", family="text")
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    book.automaticstyles.addElement(struck)
    for row, is_hidden in page.lines():
        sheet.addElement(line := table.TableRow(visibility="collapse" if is_hidden else "visible"))
        for cell in row:
            line.addElement(element := table.TableCell(valuetype="string"))
            if cell.comment:
                element.addElement(comment := office.Annotation())
                comment.addElement(text.P(text=cell.comment))
            element.addElement(paragraph := text.P())
            if cell.struck:
                paragraph.addElement(text.Span(stylename=struck, text=cell.struck))
            paragraph.addText(cell.text)
    book.spreadsheet.addElement(sheet)
    book.write(out := io.BytesIO())
    return out.getvalue()


def web_page(page):
    parts = ['<!DOCTYPE html><html><head><meta charset="utf-8"></head><body>']
    parts += [*(f"<p>{escape(line)}</p>" for line in page.above), "<table>"]
    for number, row in enumerate(page.rows):
        parts.append('<tr style="display: none">' if number in page.hidden_rows else "<tr>")
        for cell in row:
            struck = f"<s>{cell.struck}</s>" if cell.struck else ""
            parts.append(f"<td>{struck}{escape(cell.text)}</td>")
        parts.append("</tr>")
    parts += ["</table>", *(f"<p>{escape(line)}</p>" for line in page.below), "</body></html>"]
    return "\n".join(parts).encode()


def _paragraph(words, struck=""):
    old = f"<w:r><w:rPr><w:strike/></w:rPr><w:t>{struck}</w:t></w:r>" if struck else ""
    return f"<w:p>{old}<w:r><w:t>{escape(words)}</w:t></w:r></w:p>"


def word(page):
    parts = [*map(_paragraph, page.above), "<w:tbl>"]
    for row in page.rows:
        cells = (f"<w:tc>{_paragraph(cell.text, cell.struck)}</w:tc>" for cell in row)
        parts += ["<w:tr>", *cells, "</w:tr>"]
    parts += ["</w:tbl>", *map(_paragraph, page.below)]
    names = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr(
            "word/document.xml",
            f"<w:document {names}><w:body>{''.join(parts)}</w:body></w:document>",
        )
    return out.getvalue()
