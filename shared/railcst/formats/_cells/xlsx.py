"""What calamine does not tell of an xlsx workbook.

It lays a sheet out as a full rectangle, reads an error as an empty cell, runs a raised footnote
digit into its number, and knows nothing of styles. So the XML is scanned first.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..limits import check_extent
from .flow import raised, tidy
from .seen import NEVER_CALCULATED, PLAIN, Extras, Filled, Look, attributes, is_on, local, look_with

_Runs = list[tuple[str, bool | None]]
"""Each part of a text, and whether it is struck out. None leaves that to the cell's style."""

_LITERAL = r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].'
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}


def _runs(item: Element) -> _Runs:
    found = _Runs()
    for run in item.iterfind("{*}r"):
        text, font = run.findtext("{*}t", ""), run.find("{*}rPr")
        if font is None:
            found.append((text, None))
        else:
            is_raised = font.find("{*}vertAlign[@val='superscript']") is not None
            found.append((raised(text) if is_raised else text, is_on(font.find("{*}strike"))))
    return found


def _rich_strings(archive: zipfile.ZipFile) -> dict[str, _Runs]:
    names = [name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")]
    content = archive.read(names[0]) if names else b""
    if b"rPr" not in content:
        return {}
    texts = map(_runs, ElementTree.fromstring(content).iterfind("{*}si"))
    return {str(number): runs for number, runs in enumerate(texts) if runs}


def _format_look(code: str) -> Look:
    first = code[:255].partition(";")[0]
    text = "".join(quoted or escaped for quoted, escaped in re.findall(_LITERAL, first)).strip()
    bare = re.sub(_LITERAL, "", first)
    if "%" in bare or text == "%":
        return Look(divisor=Fraction(1, 100))
    # Each comma after the digits divides what is shown by a thousand.
    if commas := re.search(r"[0#?](,+)(?![0#?,])", bare):
        return Look(divisor=1000 ** len(commas[1]))
    return replace(look_with(text), hidden=code.startswith(";;"))


def _looks(archive: zipfile.ZipFile) -> dict[str, Look]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = _PERCENT_FORMATS | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = {number: _format_look(code) for number, code in codes.items()}
    fonts = enumerate(styles.iterfind("{*}fonts/{*}font"))
    struck = {str(number) for number, font in fonts if is_on(font.find("{*}strike"))}
    looks = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        look = formats.get(style.get("numFmtId", ""), PLAIN)
        look = replace(look, struck=style.get("fontId") in struck)
        if look != PLAIN:
            looks[str(number)] = look
    return looks


def _seen(cell: Element, at: tuple[str, int, int], look: Look, rich: dict[str, _Runs]) -> Filled:
    parts, kind = {local(part.tag): part for part in cell}, cell.get("t")
    value = parts["v"].text if "v" in parts else None
    runs = _runs(parts["is"]) if "is" in parts else None
    if kind == "s":
        runs = rich.get(value or "")
    if runs:
        kept = [text for text, struck in runs if not (look.struck if struck is None else struck)]
        text, is_corrected = "".join(kept).strip(), len(kept) < len(runs)
        look = replace(look, struck=is_corrected and not text)
        return Filled(*at, text, look=look, is_corrected=is_corrected)
    text = ""
    if kind == "e":
        text = value or "#ERROR"
    elif value and kind in (None, "n") and look.unit:
        text = f"{value} {look.unit}"
    elif "f" in parts and not value and kind != "str":
        text = NEVER_CALCULATED
    return Filled(*at, text, look=look)


def _place(reference: str) -> tuple[int, int] | None:
    if not (place := re.fullmatch(r"([A-Za-z]+)(\d+)", reference)):
        return None
    letters = enumerate(reversed(place[1].upper()))
    return int(place[2]) - 1, sum((ord(letter) - 64) * 26**i for i, letter in letters) - 1


def _links(archive: zipfile.ZipFile, path: str) -> dict[str, tuple[str, str]]:
    """By id, the kind and the path of each part that this one refers to."""
    folder, name = posixpath.split(path)
    if (listed := f"{folder}/_rels/{name}.rels") not in archive.NameToInfo:
        return {}
    return {
        link.get("Id", ""): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:],
        )
        for link in ElementTree.fromstring(archive.read(listed))
    }


def _text(element: Element) -> str:
    return "".join(each.text or "" for each in element.iterfind(".//{*}t"))


def _read_attached(archive: zipfile.ZipFile, path: str, extras: Extras) -> None:
    for kind, part in sorted(set(_links(archive, path).values())):
        if kind not in ("comments", "drawing") or part not in archive.NameToInfo:
            continue
        root = ElementTree.fromstring(archive.read(part))
        for comment in root.iterfind("{*}commentList/{*}comment"):
            text = _text(comment)
            if text.startswith("[Threaded comment]"):  # Excel's own preface.
                text = text.partition("Comment:")[2] or text
            if place := _place(comment.get("ref", "")):
                extras.comments[place] = tidy(text)
        for box in root.iterfind(".//{*}txBody"):
            extras.boxes.append(tidy(" ".join(map(_text, box.iterfind("{*}p")))))


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or float(element.get(size) or 1) == 0


def xlsx_cells(archive: zipfile.ZipFile, extras: dict[str, Extras]) -> Iterator[Filled]:
    links, book = _links(archive, "xl/workbook.xml"), archive.read("xl/workbook.xml")
    rich, looks = _rich_strings(archive), _looks(archive)
    sheets = map(attributes, ElementTree.fromstring(book).iterfind(".//{*}sheet"))
    paths = {about["name"]: links[about["id"]][1] for about in sheets}
    rows = cells = 0
    for path in paths.values():  # Counting is a hundred times quicker than parsing.
        content = archive.read(path)
        rows, cells = rows + content.count(b"</c></row>"), cells + content.count(b"</c>")
        check_extent(rows, cells)
    # A program that cannot calculate stores 0 for every formula, and asks Excel to do the work.
    has_placeholders = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
    zeros: list[Filled] = []
    for name, path in paths.items():
        row, extra = -1, extras.setdefault(name, Extras())
        _read_attached(archive, path, extra)
        for _, element in ElementTree.iterparse(archive.open(path)):
            tag = local(element.tag)
            if tag == "col" and _is_hidden(element, "width"):
                first, last = int(element.get("min", 1)), int(element.get("max", 0))
                extra.hidden_columns.append(range(first - 1, last))
            if tag != "row":
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            if len(element) and _is_hidden(element, "ht"):
                extra.hidden_rows.append(range(row, row + 1))
            for cell in element:
                row, column = _place(cell.get("r", "")) or (row, column + 1)
                if len(cell) or cell.get("t") == "e":
                    yield _seen(
                        cell, (name, row, column), looks.get(cell.get("s", ""), PLAIN), rich
                    )
                if has_placeholders and len(cell) > 1 and cell.find("{*}f") is not None:
                    has_placeholders = cell.findtext("{*}v") in ("0", "", None)
                    zeros.append(Filled(name, row, column, NEVER_CALCULATED))
            element.clear()
    if has_placeholders:
        yield from zeros
