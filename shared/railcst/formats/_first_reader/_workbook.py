"""xlsx and ods workbooks, from bytes to cells.

calamine lays a sheet out as a full rectangle and reads an error as an empty cell. So the XML
is scanned first, for its extent and for the cells that hold no usable value.
"""

import datetime
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree

from .._sheet import Cell, Sheet, clean
from ..errors import BadValueError
from ..limits import check_extent, check_unpacked

_Filled = Iterator[tuple[str, int, int, str]]
"""Sheet, row, column, and the text of the error if the cell holds one."""


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _xlsx_cells(archive: zipfile.ZipFile) -> _Filled:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        about, row = _attributes(sheet), -1
        path = posixpath.normpath(posixpath.join("/xl", paths[about["id"]])).lstrip("/")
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
                parts = {_local(part.tag): part.text for part in cell}
                if cell.get("t") == "e":
                    yield about["name"], row, column, parts.get("v") or "#ERROR"
                elif "f" in parts and not parts.get("v") and cell.get("t") != "str":
                    yield about["name"], row, column, "(a formula that was never calculated)"
                elif parts:
                    yield about["name"], row, column, ""
            element.clear()


def _ods_cells(archive: zipfile.ZipFile) -> _Filled:
    name, row = "", 0
    for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
        if (event, _local(element.tag)) == ("start", "table"):
            name, row = _attributes(element).get("name", ""), 0
        elif (event, _local(element.tag)) == ("end", "table-row"):
            row, column = row + int(_attributes(element).get("number-rows-repeated", 1)), 0
            for cell in element:
                about = _attributes(cell)
                column += int(about.get("number-columns-repeated", 1))
                if "value-type" in about or len(cell):
                    yield name, row - 1, column - 1, "#ERROR" * (about.get("value-type") == "error")
            element.clear()


def _cell(value: object) -> Cell:
    if isinstance(value, datetime.datetime):
        return value.date()
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A spreadsheet holds 15 digits; any more are noise from binary floats.
        return Decimal(f"{value:.15g}")
    return clean(str(value))


def _read(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    archive = zipfile.ZipFile(io.BytesIO(content))
    check_unpacked(sum(member.file_size for member in archive.infolist()))
    if archive.testzip():  # Also proves that the stated sizes are true.
        raise zipfile.BadZipFile("a checksum does not match")
    names = set(archive.namelist())
    if not names & {"xl/workbook.xml", "content.xml"}:
        raise BadValueError("it is a zip archive but no xlsx or ods workbook; unpack it first")
    extents: dict[str, tuple[int, int]] = {}
    errors, all_rows, all_cells = [], 0, 0
    for cell in _xlsx_cells(archive) if "xl/workbook.xml" in names else _ods_cells(archive):
        name, row, column, error = cell
        height, width = extents.get(name, (0, 0))
        extents[name] = grown = max(height, row + 1), max(width, column + 1)
        all_rows += grown[0] - height
        all_cells += grown[0] * grown[1] - height * width
        check_extent(all_rows, all_cells)
        errors += [cell] * bool(error)

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}
    for name in extents:
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        sheets[name] = Sheet(name, [[_cell(value) for value in row] for row in rows])
    for name, row, column, error in errors:
        cells = sheets[name].rows
        cells.extend([] for _ in range(row + 1 - len(cells)))
        cells[row].extend([""] * (column + 1 - len(cells[row])))
        cells[row][column] = error
    return list(sheets.values())


def workbook_sheets(content: bytes) -> list[Sheet]:
    try:
        return _read(content)
    except (BadValueError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is no Exception.
        raise BadValueError(f"the workbook is damaged: {clean(str(error))[:200]}") from error
