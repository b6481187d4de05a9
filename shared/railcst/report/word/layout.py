"""A document's parts, laid out in Word's sections and styles."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import count
from typing import Any

from docx.enum.section import WD_ORIENTATION
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Cm

from ..model import Document, Part, numbered
from . import charts, package, tables
from .markup import FIELD_END, field, field_start, paragraph, plain, text

_SHORT_SIDE, _LONG_SIDE, _MARGIN = Cm(21), Cm(29.7), Cm(2)
_CONTENTS = r'TOC \o "1-2" \h \z \u'


def _elements(markup: str) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w')}>{markup}</w:body>"))


def _bookmark(place: int) -> str:
    return f"_Toc{place:06}"


def _heading(part: Part, place: int, in_annex: bool) -> str:
    """Word numbers it, in the same way as `numbered`."""
    start = f'<w:bookmarkStart w:id="{place}" w:name="{_bookmark(place)}"/>'
    marked = f'{start}{text(part.heading)}<w:bookmarkEnd w:id="{place}"/>'
    return paragraph(f"AnnexHeading{part.level}" if in_annex else f"Heading{part.level}", marked)


def _contents(parts: Sequence[Part]) -> Iterator[str]:
    """Only the program that lays the pages out knows their numbers, so it fills those in."""
    yield plain("TOCHeading", "Contents")
    for place, part in enumerate(parts, 1):
        page = field(rf"PAGEREF {_bookmark(place)} \h", "")
        words = text(f"{part.number}\t{part.heading}\t")
        entry = f'<w:hyperlink w:anchor="{_bookmark(place)}">{words}{page}</w:hyperlink>'
        start = field_start(_CONTENTS) if place == 1 else ""
        end = FIELD_END if place == len(parts) else ""
        yield paragraph(f"TOC{part.level}", start + entry + end)


class _Writer:
    def __init__(self, document: Document, made: datetime) -> None:
        self.file = package.empty(document, made)
        self._made, self._figures, self._width = made, count(1), 0

    def add(self, *pieces: str) -> None:
        end = self.file.element.body.sectPr
        for element in _elements("".join(pieces)):
            end.addprevious(element)

    def set_page(self, wide: bool) -> None:
        section = self.file.sections[-1]
        width, height = (_LONG_SIDE, _SHORT_SIDE) if wide else (_SHORT_SIDE, _LONG_SIDE)
        section.orientation = WD_ORIENTATION.LANDSCAPE if wide else WD_ORIENTATION.PORTRAIT
        section.page_width, section.page_height = width, height
        section.left_margin = section.right_margin = _MARGIN
        section.top_margin = section.bottom_margin = _MARGIN
        section.header_distance = section.footer_distance = Cm(1)
        self._width = width.twips - 2 * _MARGIN.twips

    def new_section(self, wide: bool = False) -> None:
        self.file.add_section()
        self.set_page(wide)

    def running_heads(self, document: Document) -> None:
        """From this section on."""
        section = self.file.sections[-1]
        named = " · ".join(filter(None, (document.issuer, document.title)))
        head = plain("Header", named) + plain("Mark", document.mark)
        pages = field("PAGE", "1") + text(" / ") + field("NUMPAGES", "1")
        foot = paragraph("Footer", text(f"{document.subtitle} · ") + pages)
        for story, markup in ((section.header, head), (section.footer, foot)):
            story.is_linked_to_previous = False
            story.part.element[:] = _elements(markup)

    def content(self, part: Part) -> None:
        self.add(plain("Lead", part.lead))
        self.add(*(plain("BodyText", each) for each in part.lines[:-1]))
        # The last line stays on the page of what it introduces.
        style = "Introduction" if part.tables or part.charts or part.code else "BodyText"
        self.add(*(plain(style, each) for each in part.lines[-1:]))
        for table in part.tables:
            self.add(tables.table(table, self._width, part.for_signing))
        for chart in part.charts:
            self.add(charts.figure(chart, self.file.part, next(self._figures), self._made))
        self.add(plain("Code", part.code))

    def opening(self, document: Document) -> None:
        cover = document.cover
        self.add(plain("Issuer", document.issuer))
        self.add(plain("CoverTitle" if cover else "Title", document.title))
        self.add(plain("Subtitle", document.subtitle))
        self.add(plain("BodyText", document.translated))
        if cover:
            self.add(plain("Mark", document.mark))
            self.add(*(plain("BodyText", each) for each in cover.lines))
            self.add(plain("CoverNotice", cover.notice))
            self.new_section()
        self.running_heads(document)
        for part in document.front:
            self.add(plain("FrontHeading", part.heading))
            self.content(part)
        if cover:
            self.add(*_contents(document.parts))


def word(document: Document, made: datetime) -> bytes:
    document = numbered(document)
    out, wide, in_annex = _Writer(document, made), False, False
    if not document.cover:
        wide = document.parts[0].wide
    out.set_page(wide)
    out.opening(document)
    for place, part in enumerate(document.parts, 1):
        if part.wide != wide or (document.cover and place == 1):
            wide = part.wide
            out.new_section(wide)
        if part.level == 1:
            in_annex = part.annex
        out.add(_heading(part, place, in_annex))
        out.content(part)
    return package.saved(out.file)
