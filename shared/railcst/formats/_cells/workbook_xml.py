"""What calamine does not tell of an xlsx or ods workbook.

It lays a sheet out as a full rectangle, reads an error as an empty cell, and runs a raised footnote
digit into its number. So the XML is scanned first.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .._headings import terms_of
from .._marks import RAISE
from ..limits import check_extent


@dataclass(frozen=True, slots=True)
class Filled:
    sheet: str
    row: int
    column: int
    text: str = ""
    """What to read in place of calamine's value, if anything."""
    span: tuple[int, int] = (1, 1)
    """The rows and columns of an ods cell that is merged."""


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _raised(text: str) -> str:
    return text.translate(RAISE) if re.fullmatch(r"[\d\s(),*]*", text) else "*"


def _rich_text(item: Element) -> str:
    """Empty unless a part of it is raised."""
    runs = [
        (run.findtext("{*}t", ""), run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None)
        for run in item.iterfind("{*}r")
    ]
    if not any(is_raised for _, is_raised in runs):
        return ""
    return "".join(_raised(text) if is_raised else text for text, is_raised in runs)


def _raised_strings(archive: zipfile.ZipFile) -> dict[str, str]:
    names = [name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")]
    content = archive.read(names[0]) if names else b""
    if b"superscript" not in content:
        return {}
    texts = map(_rich_text, ElementTree.fromstring(content).iterfind("{*}si"))
    return {str(number): text for number, text in enumerate(texts) if text}


def _shown_scales(archive: zipfile.ZipFile) -> dict[str, str]:
    """By cell style, a word such as "million" that its format shows and its value lacks."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles, scales = ElementTree.fromstring(archive.read("xl/styles.xml")), {}
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        code = each.get("formatCode", "")
        text = " ".join(re.findall(r'"(.*?)"', code.partition(";")[0])).strip()
        # A comma after the digits divides what is shown, so that the value is whole.
        if terms_of(text).scales and not re.search(r"[0#],+(?![0#,])", code):
            scales[each.get("numFmtId")] = text
    formats = enumerate(each.get("numFmtId") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): scales[number] for style, number in formats if number in scales}


def _xlsx_text(cell: Element, raised: dict[str, str], scales: dict[str, str]) -> str:
    parts, kind = {_local(part.tag): part for part in cell}, cell.get("t")
    value = parts["v"].text if "v" in parts else None
    if kind == "e":
        return value or "#ERROR"
    if value and kind in (None, "n") and (scale := scales.get(cell.get("s", ""))):
        return f"{value} {scale}"
    if "f" in parts and not value and kind != "str":
        return "(a formula that was never calculated)"
    if "is" in parts:
        return _rich_text(parts["is"])
    return raised.get(value or "", "") if kind == "s" else ""


def xlsx_cells(archive: zipfile.ZipFile) -> Iterator[Filled]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    raised, scales, paths = _raised_strings(archive), _shown_scales(archive), {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        about = _attributes(sheet)
        paths[about["name"]] = posixpath.normpath(posixpath.join("/xl", targets[about["id"]]))[1:]
    rows = cells = 0
    for path in paths.values():  # Counting is a hundred times quicker than parsing.
        content = archive.read(path)
        rows, cells = rows + content.count(b"</c></row>"), cells + content.count(b"</c>")
        check_extent(rows, cells)
    for name, path in paths.items():
        row = -1
        for _, element in ElementTree.iterparse(archive.open(path)):
            if _local(element.tag) != "row":
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                column += 1
                if place := re.fullmatch(r"([A-Za-z]+)(\d+)", cell.get("r", "")):
                    letters = enumerate(reversed(place[1].upper()))
                    column = sum((ord(letter) - 64) * 26**i for i, letter in letters) - 1
                    row = int(place[2]) - 1
                if len(cell) or cell.get("t") == "e":
                    yield Filled(name, row, column, _xlsx_text(cell, raised, scales))
            element.clear()


def _ods_text(cell: Element, raised_styles: set[str]) -> str:
    if _attributes(cell).get("value-type") == "error":
        return "#ERROR"
    spans = cell.iterfind("{*}p/{*}span")
    raised = [span for span in spans if _attributes(span).get("style-name") in raised_styles]
    if not raised:
        return ""
    for span in raised:
        span.text = _raised(span.text or "")
    return "".join(text for line in cell.iterfind("{*}p") for text in line.itertext())


def ods_cells(archive: zipfile.ZipFile) -> Iterator[Filled]:
    name, row, raised_styles = "", 0, set[str]()
    for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
        step = event, _local(element.tag)
        if step == ("end", "style"):
            positions = (_attributes(each).get("text-position", "0") for each in element)
            if any(not position.startswith("0") for position in positions):
                raised_styles.add(_attributes(element).get("name", ""))
        elif step == ("start", "table"):
            name, row = _attributes(element).get("name", ""), 0
        elif step == ("end", "table-row"):
            row, column = row + int(_attributes(element).get("number-rows-repeated", 1)), 0
            for cell in element:
                about = _attributes(cell)
                column += int(about.get("number-columns-repeated", 1))
                if "value-type" in about or len(cell):
                    down = about.get("number-rows-spanned", 1)
                    across = about.get("number-columns-spanned", 1)
                    text = _ods_text(cell, raised_styles)
                    yield Filled(name, row - 1, column - 1, text, (int(down), int(across)))
            element.clear()
