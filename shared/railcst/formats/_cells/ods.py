"""What calamine does not tell of an ods workbook: the same as of an xlsx one."""

import zipfile
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..limits import check_extent
from .flow import raised, tidy
from .seen import NEVER_CALCULATED, PLAIN, Extras, Filled, Look, attributes, local, look_with

_STYLES = ("style", "number-style", "percentage-style")
_WIDEST = 2000


class _Styles:
    def __init__(self) -> None:
        self.looks: dict[str, Look] = {}
        self.raised: set[str] = set()
        self.struck: dict[str, bool] = {}

    def learn(self, style: Element) -> None:
        about = attributes(style)
        name = about.get("name", "")
        said = {key: value for part in style for key, value in attributes(part).items()}
        look = self.looks.get(about.get("parent-style-name", ""), PLAIN)
        if shown := self.looks.get(about.get("data-style-name", "")):
            look = replace(shown, struck=look.struck)
        text = "".join(each.text or "" for each in style.iterfind("{*}text")).strip()
        if local(style.tag) == "percentage-style":
            look = Look(divisor=Fraction(1, 100))
        elif (factor := round(float(said.get("display-factor", 1)))) > 1:
            look = Look(divisor=factor)
        elif text:
            look = look_with(text)
        if "text-line-through-style" in said:
            self.struck[name] = said["text-line-through-style"] != "none"
            look = replace(look, struck=self.struck[name])
        if not said.get("text-position", "0").startswith("0"):
            self.raised.add(name)
        if look != PLAIN:
            self.looks[name] = look

    def runs(self, element: Element, struck: bool) -> Iterator[tuple[str, bool]]:
        style = attributes(element).get("style-name", "")
        struck = self.struck.get(style, struck)
        text = " " if local(element.tag) in ("s", "tab", "line-break") else element.text or ""
        yield raised(text) if style in self.raised else text, struck
        for child in element:
            yield from self.runs(child, struck)
            yield child.tail or "", struck


def _lines(element: Element) -> str:
    return tidy(" ".join("".join(line.itertext()) for line in element.iterfind(".//{*}p")))


def _seen(cell: Element, at: tuple[str, int, int], look: Look, styles: _Styles) -> Filled:
    about, lines = attributes(cell), cell.findall("{*}p")
    span = int(about.get("number-rows-spanned", 1)), int(about.get("number-columns-spanned", 1))
    text, is_corrected = "", False
    if about.get("value-type") == "error":
        text = "#ERROR"
    elif "formula" in about and not lines and about.get("value", "0") == "0":
        text = NEVER_CALCULATED
    elif look.unit and "value" in about:
        text = f"{about['value']} {look.unit}"
    elif any(map(len, lines)) or len(lines) < len(cell):
        runs = [run for line in lines for run in (*styles.runs(line, look.struck), (" ", False))]
        kept = "".join(part for part, struck in runs if not struck).strip()
        is_corrected = any(struck and part for part, struck in runs)
        look = replace(look, struck=is_corrected and not kept)
        spans = (attributes(each).get("style-name") for line in lines for each in line)
        if "value" not in about or is_corrected or styles.raised.intersection(spans):
            text = kept
    return Filled(*at, text, span, look, is_corrected)


def ods_cells(archive: zipfile.ZipFile, extras: dict[str, Extras]) -> Iterator[Filled]:
    styles, name, row, extra, defaults = _Styles(), "", 0, Extras(), list[str]()
    if "styles.xml" in archive.namelist():
        for style in ElementTree.fromstring(archive.read("styles.xml")).iter():
            if local(style.tag) in _STYLES:
                styles.learn(style)
    for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
        tag = local(element.tag)
        if event == "start":
            if tag == "table":
                name, row, defaults = attributes(element).get("name", ""), 0, []
                extra = extras.setdefault(name, Extras())
        elif tag in _STYLES:
            styles.learn(element)
        elif tag in ("text-box", "custom-shape", "rect"):
            extra.boxes.append(_lines(element))
        elif tag == "table-column":
            about, first = attributes(element), len(defaults)
            count = min(int(about.get("number-columns-repeated", 1)), _WIDEST - first)
            defaults += [about.get("default-cell-style-name", "")] * count
            if about.get("visibility", "visible") != "visible":
                extra.hidden_columns.append(range(first, len(defaults)))
        elif tag == "table-row":
            about = attributes(element)
            rows = range(row, row + int(about.get("number-rows-repeated", 1)))
            if about.get("visibility", "visible") != "visible":
                extra.hidden_rows.append(rows)
            yield from _row(element, name, rows, defaults, styles, extra)
            row = rows.stop
            element.clear()


def _row(
    row: Element, name: str, rows: range, defaults: list[str], styles: _Styles, extra: Extras
) -> Iterator[Filled]:
    columns = range(0)
    for cell in row:
        about = attributes(cell)
        columns = range(columns.stop, columns.stop + int(about.get("number-columns-repeated", 1)))
        if not ("value-type" in about or "formula" in about or len(cell)):
            continue
        check_extent(rows.stop, rows.stop * columns.stop)
        if len(cell) and (comment := cell.find("{*}annotation")) is not None:
            extra.comments[rows.start, columns.start] = _lines(comment)
        for column in columns:
            style = about.get("style-name") or "".join(defaults[column : column + 1])
            seen = _seen(
                cell, (name, rows.stop - 1, column), styles.looks.get(style, PLAIN), styles
            )
            yield seen
            if seen.text or seen.look != PLAIN:
                yield from (replace(seen, row=each) for each in rows[:-1])
