"""The tables of an HTML page, as a browser shows them."""

import re
from collections import Counter
from dataclasses import dataclass, field
from html.parser import HTMLParser

from railcst.text import say

from .._numbers import is_number
from .._sheet import Sheet
from ..errors import BadValueError, Report
from ..limits import check_depth, check_extent, check_page
from .flow import Box, Flow, Grid, Paragraph, raised, sheets_of, tidy, unwrapped

_VOID = {"br", "hr", "img", "meta", "link", "input", "col", "wbr", "area", "base", "source"}
_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_BLOCKS = {"p", "div", "li", "dt", "dd", "caption", "figcaption", "section", "pre", *_HEADINGS}
_NEVER_SHOWN = {"script", "style", "title", "template", "noscript", "select", "nav", "svg", "xml"}
_ENDED_BY = {
    "td": ("td", "th"),
    "th": ("td", "th"),
    "tr": ("tr", "td", "th", "caption"),
    "tbody": ("thead", "tbody", "tr", "caption"),
    "tfoot": ("thead", "tbody", "tr", "caption"),
}
_LOOKS = {
    "hidden": re.compile(r"display\s*:\s*none|visibility\s*:\s*(hidden|collapse)"),
    "struck": re.compile("line-through"),
    "raised": re.compile(r"vertical-align\s*:\s*super"),
}
_TAG_LOOKS = {"s": "struck", "del": "struck", "strike": "struck", "sup": "raised"}
_ERROR_TITLE = re.compile(
    r"(?i)<title[^<>]*>[^<]{0,80}\b(error|not found|forbidden|unavailable|denied|bad gateway)\b"
)


def is_web_page(text: str) -> bool:
    start = text[:5000].lstrip().lower()
    tags = r"<(!doctype html|html|head|body|table|meta|div|p|h[1-6]|style)[\s>]"
    if start.startswith(("<?xml", "<!--")):
        return bool(re.search(r"<(!doctype html|html)[\s>]", start))
    return bool(re.match(tags, start))


def _looks_of(style: str) -> set[str]:
    return {look for look, pattern in _LOOKS.items() if pattern.search(style.lower())}


def _span(text: str | None, most: int) -> int:
    digits = re.match(r"\s*(\d{1,9})", text or "")
    return min(max(int(digits[1]), 1), most) if digits else 1


@dataclass
class _OpenTable:
    grid: Grid = field(default_factory=list)
    box: Box | None = None


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.flow = Flow()
        self.left_out: set[str] = set()
        self._open: list[tuple[str, set[str]]] = []
        self._active = Counter[str]()
        self._tables: list[_OpenTable] = []
        self._text: list[str] = []
        # The Official Journal's style sheet is a file of its own, which is not sent to us.
        self._classes = {"super": {"raised"}, "oj-super": {"raised"}}

    def _target(self) -> Flow:
        """Text that is in a table but in no cell, such as a caption, stands before the table."""
        return next((each.box.content for each in reversed(self._tables) if each.box), self.flow)

    def _flush(self, level: int = 0) -> None:
        if self._text and (text := tidy("".join(self._text))):
            self._target().append(Paragraph(text, level))
        self._text = []

    def _close(self, depth: int) -> None:
        while len(self._open) > depth:
            tag, looks = self._open.pop()
            self._active.subtract(looks)
            if tag in _BLOCKS or tag in ("td", "th", "table"):
                self._flush(_HEADINGS.get(tag, 0))
            if tag == "table":
                content = unwrapped(self._tables.pop().grid)
                self._target().extend(content)
            elif tag in ("td", "th") and self._tables:
                self._tables[-1].box = None

    def _depths(self, tags: tuple[str, ...]) -> list[int]:
        """Of those that are open within the innermost table, from the inside out."""
        found = []
        for depth in reversed(range(len(self._open))):
            if self._open[depth][0] in tags:
                found.append(depth)
            if self._open[depth][0] == "table":
                break
        return found

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _VOID:
            if tag == "br":
                self._text.append(" ")
            return
        ended = _ENDED_BY.get(tag) or ((tag,) if tag in ("p", "li", "dt", "dd", "option") else ())
        if ended and (depths := self._depths(ended)):
            self._close(depths[-1])
        if tag in _BLOCKS or tag in ("td", "th", "table"):
            self._flush()
        about = dict(attrs)
        looks = _looks_of(about.get("style") or "") if about else set()
        for name in (about.get("class") or "").split():
            looks |= self._classes.get(name, set())
        if "hidden" in about:
            looks.add("hidden")
        if tag in _TAG_LOOKS:
            looks.add(_TAG_LOOKS[tag])
        if tag in _NEVER_SHOWN:
            looks.add("code")
        self._open.append((tag, looks))
        self._active.update(looks)
        check_depth(len(self._open))
        if tag == "table":
            self._tables.append(_OpenTable())
        elif tag in ("tr", "td", "th") and self._tables:
            table = self._tables[-1]
            if tag == "tr" or not table.grid:
                table.grid.append([])
            if tag != "tr":
                down, across = _span(about.get("rowspan"), 65534), _span(about.get("colspan"), 1000)
                table.box = Box([], down, across, tidy(about.get("title") or ""))
                table.grid[-1].append(table.box)

    def handle_endtag(self, tag: str) -> None:
        if depths := self._depths((tag,)):
            self._close(depths[0])

    def handle_data(self, data: str) -> None:
        if self._active["code"]:
            if self._open[-1][0] == "style":
                self._learn_classes(data)
        elif self._active["hidden"] or self._active["struck"]:
            if data.strip():
                self.left_out.add("hidden" if self._active["hidden"] else "struck")
        else:
            self._text.append(raised(data) if self._active["raised"] else data)

    def _learn_classes(self, style_sheet: str) -> None:
        for rule in style_sheet.split("}"):
            selectors, _, style = rule.partition("{")
            for selector in selectors.split(",") if "{" not in style else ():
                if plain := re.fullmatch(r"\w*\.([\w-]+)", selector.strip()):
                    self._classes.setdefault(plain[1], set()).update(_looks_of(style))

    def read(self, text: str) -> None:
        # The last tag pushes out any text. `close` takes quadratic time on broken markup.
        self.feed(text + "<br>")
        self._close(0)
        self._flush()


def page_sheets(text: str, report: Report) -> list[Sheet]:
    lower = text.lower()
    check_extent(lower.count("<tr"), lower.count("<") // 2)
    check_page(lower.count("<tr"), lower.count("<td") + lower.count("<th"))
    page = _Page()
    if "<table" in lower and not _ERROR_TITLE.search(text[:5000]):
        try:
            page.read(text)
        except AssertionError:  # How html.parser refuses a broken declaration.
            raise BadValueError(say("formats.web_page")) from None
    sheets = list(sheets_of(page.flow))
    cells = (cell for sheet in sheets for row in sheet.rows for cell in row[1:])
    if not any(is_number(cell) or str(cell)[:1].isdigit() for cell in cells):
        raise BadValueError(say("formats.web_page"))
    if "struck" in page.left_out:
        report.note("", say("formats.struck_out"))
    if "hidden" in page.left_out:
        report.note("", say("formats.hidden_cells"))
    return sheets
