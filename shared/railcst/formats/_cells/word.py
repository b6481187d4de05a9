"""The tables of a Word file, as they stand once every tracked change is accepted."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from railcst.text import say

from .._sheet import Sheet
from ..errors import BadValueError, Report, verbatim
from ..limits import check_extent
from .flow import Box, Flow, Grid, Paragraph, raised, sheets_of, tidy, unwrapped
from .seen import attributes, is_on, local

DOCUMENT = "word/document.xml"
_SIGNS = {"tab": " ", "br": " ", "cr": " ", "noBreakHyphen": "-", "sym": "\ufffd"}
_REFERENCES = {f"{kind}Reference": kind for kind in ("comment", "footnote", "endnote")}


def _value(element: Element, path: str, default: str = "") -> str:
    found = element.find(path)
    return default if found is None else attributes(found).get("val", default)


def _within(parent: Element, *names: str) -> Iterator[Element]:
    """Through wrappers such as content controls, but not into what was deleted."""
    for child in parent:
        if (name := local(child.tag)) in names:
            yield child
        elif name not in ("del", "moveFrom", "Fallback") and not name.endswith("Pr"):
            yield from _within(child, *names)


class _Document:
    def __init__(self, archive: zipfile.ZipFile, report: Report) -> None:
        self._archive, self._report = archive, report
        self.loose: list[tuple[str, str]] = []
        self._notes = {
            (kind, attributes(each).get("id")): tidy(
                " ".join("".join(line.itertext()) for line in each)
            )
            for kind in _REFERENCES.values()
            for each in self._part(f"word/{kind}s.xml")
        }
        self._styles = {
            attributes(each).get("styleId"): each for each in self._part("word/styles.xml")
        }

    def _part(self, name: str) -> Element:
        if name not in self._archive.namelist():
            return Element("absent")
        return ElementTree.fromstring(self._archive.read(name))

    def _look(self, run: Element, name: str) -> Element | None:
        own = run.find(f"{{*}}rPr/{{*}}{name}")
        style = self._styles.get(_value(run, "{*}rPr/{*}rStyle"))
        return style.find(f"{{*}}rPr/{{*}}{name}") if own is None and style is not None else own

    def _run(self, run: Element, notes: list[str]) -> str:
        text, is_styled = "", run.find("{*}rPr") is not None
        if is_styled and (is_on(self._look(run, "strike")) or is_on(self._look(run, "dstrike"))):
            self._report.note("", say("formats.struck_out"))
            return ""
        if is_styled and is_on(self._look(run, "vanish")):
            self._report.note("", say("formats.hidden_cells"))
            return ""
        for part in run:
            name = local(part.tag)
            if name in _REFERENCES:
                notes.append(self._notes.get((_REFERENCES[name], attributes(part).get("id")), ""))
            elif name in ("drawing", "pict", "AlternateContent"):
                self.loose += (
                    ("a text box", self._text(line, notes)) for line in _within(part, "p")
                )
            else:
                text += (part.text or "") if name == "t" else _SIGNS.get(name, "")
        position = self._look(run, "vertAlign") if is_styled else None
        if position is not None and attributes(position).get("val") == "superscript":
            return raised(text)
        return text

    def _text(self, paragraph: Element, notes: list[str]) -> str:
        return tidy("".join(self._run(run, notes) for run in _within(paragraph, "r")))

    def _level(self, paragraph: Element) -> int:
        style = self._styles.get(_value(paragraph, "{*}pPr/{*}pStyle"))
        name = "" if style is None else _value(style, "{*}name").lower()
        heading = re.fullmatch(r"heading (\d)", name)
        return int(heading[1]) + 1 if heading else int(name == "title")

    def flow(self, parent: Element, notes: list[str]) -> Flow:
        found = Flow()
        for each in _within(parent, "p", "tbl"):
            if local(each.tag) == "tbl":
                grid = self._grid(each)
                content = unwrapped(grid)
                if content != [grid]:
                    notes += (box.comment for row in grid for box in row)
                found += content
            elif text := self._text(each, notes):
                found.append(Paragraph(text, self._level(each)))
        return found

    def _grid(self, table: Element) -> Grid:
        grid, above = Grid(), dict[int, Box]()
        for row in _within(table, "tr"):
            if row.find("{*}trPr/{*}del") is not None:
                continue
            column = max(int(_value(row, "{*}trPr/{*}gridBefore", "0")), 0)
            boxes, reached = [Box(across=column)] if column else [], {}
            for cell in _within(row, "tc"):
                across = max(int(_value(cell, "{*}tcPr/{*}gridSpan", "1")), 1)
                merge = cell.find("{*}tcPr/{*}vMerge")
                if (
                    merge is not None
                    and attributes(merge).get("val") != "restart"
                    and column in above
                ):
                    box = above[column]
                    box.down += 1
                else:
                    notes: list[str] = []
                    box = Box(self.flow(cell, notes), 1, across, " ".join(notes).strip())
                    boxes.append(box)
                reached[column] = box
                column += across
            grid.append(boxes)
            above = reached
        return grid


def word_sheets(archive: zipfile.ZipFile, report: Report) -> list[Sheet]:
    content, notes = archive.read(DOCUMENT), list[str]()
    check_extent(content.count(b"</w:tr>"), content.count(b"<"))
    try:
        document = _Document(archive, report)
        flow = document.flow(ElementTree.fromstring(content), notes)
    except (ElementTree.ParseError, ValueError, LookupError, RecursionError) as error:
        raise BadValueError(say("formats.damaged_document", detail=verbatim(error))) from None
    if re.search(rb"<w:(del|ins|moveFrom) ", content):
        report.note("", say("formats.tracked_changes"))
    sheets = list(sheets_of(flow))
    if not sheets:
        raise BadValueError(say("formats.document_without_table"))
    loose = document.loose + [("a note on the text", note) for note in notes]
    check_extent(0, len(sheets) * len(loose))
    for sheet in sheets:
        sheet.loose_text.extend(each for each in loose if each[1])
    return sheets
