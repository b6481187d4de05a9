"""Paragraphs and tables, as a web page or a Word file has them, laid out as sheets."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from .._marks import MARK, RAISE
from .._sheet import Cell, Sheet, clean
from .._states import states_named
from ..limits import check_extent, check_tables

_MOST_AROUND = 30
_FOOTNOTE = re.compile(rf"(?i)\(?{MARK}|[(\[]\w\w?[)\]]|\w\)|(notes?|sources?|quelle|nb)\b")
_SIGNS = str.maketrans("-−–+", "⁻⁻⁻⁺", "[]")


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    level: int = 0
    """Of a heading: 1 is the highest."""


@dataclass(slots=True)
class Box:
    """A table's cell. It may hold tables of its own."""

    content: list["Paragraph | Grid"] = field(default_factory=list)
    down: int = 1
    across: int = 1
    comment: str = ""

    @property
    def text(self) -> str:
        return " ".join(each.text for each in self.content if isinstance(each, Paragraph))


Grid = list[list[Box]]
Flow = list[Paragraph | Grid]


def raised(text: str) -> str:
    """A superscript, in a form that cannot run into the number before it."""
    if re.fullmatch(r"\s*+[-−–+]?[\d\s()\[\],*]*", text):
        return text.translate(RAISE).translate(_SIGNS)
    return "*"


def tidy(text: str) -> str:
    text = clean(" ".join(text.split()))
    return text if text.isascii() else re.sub(r"\(([⁰¹²³⁴-⁹]{1,2})\)", r"⁽\1⁾", text)


def unwrapped(grid: Grid) -> Flow:
    """A table that only places things on the page gives way to what it holds."""
    rows = [row for row in grid if any(box.content for box in row)]
    content = [each for row in rows for box in row for each in box.content]
    if any(isinstance(each, list) for each in content) or all(len(row) == 1 for row in rows):
        return content
    if len(rows) == 1:  # Such as a numbered heading, with its number in a cell of its own.
        return [Paragraph(" ".join(box.text for box in rows[0] if box.content))]
    return [grid]


def _sheet(name: str, above: Sequence[str], grid: Grid, below: Sequence[str]) -> Sheet:
    rows: list[list[Cell]] = [[text] for text in above]
    merged, comments, cells = [], {}, 0
    taken_until: dict[int, int] = {}
    last_row = len(above) + len(grid) - 1
    for number, boxes in enumerate(grid, len(above)):
        row: list[Cell] = []
        for box in boxes:
            while taken_until.get(len(row), -1) >= number:
                row.append("")
            left, bottom = len(row), min(number + box.down - 1, last_row)
            check_extent(number, cells + left + box.across)
            row += [box.text, *[""] * (box.across - 1)]
            if box.comment:
                comments[number, left] = box.comment
            if bottom > number or box.across > 1:
                merged.append((number, left, bottom, len(row) - 1))
                taken_until |= dict.fromkeys(range(left, len(row)), bottom)
        cells += len(row)
        rows.append(row)
    width = max(map(len, rows))
    check_extent(len(rows), len(rows) * width)
    rows += ([text] for text in below)
    rows = [row + [""] * (width - len(row)) for row in rows]
    return Sheet(name, rows, merged=tuple(merged), comments=comments)


def _footnotes(gap: list[Paragraph]) -> int:
    """How many of the paragraphs after a table belong to it, and not to the next."""
    for count, each in enumerate(gap):
        if each.level:
            return count
    return next((n for n, each in enumerate(gap) if not _FOOTNOTE.match(each.text)), len(gap))


def _common_state(gaps: list[list[Paragraph]]) -> list[str]:
    """The opening line that names the document's state, if no other state is named."""
    lines = [each.text for gap in gaps for each in gap[:_MOST_AROUND] if len(each.text) < 200]
    if len({state for line in lines for state in states_named(line)}) != 1:
        return []
    return [line for line in lines[: len(gaps[0])] if states_named(line)][:1]


def sheets_of(flow: Flow) -> Iterator[Sheet]:
    """A sheet for each table, with its headings above it and its footnotes below."""
    grids, gaps = list[Grid](), [list[Paragraph]()]
    for each in flow:
        if isinstance(each, Paragraph):
            gaps[-1].append(each)
        else:
            grids.append(each)
            gaps.append([])
    check_tables(len(grids))
    opening, state = gaps[0][:-1][-_MOST_AROUND:], _common_state(gaps)
    headings: dict[int, str] = {}
    before, rows, cells = gaps[0], 0, 0
    for number, (grid, gap) in enumerate(zip(grids, gaps[1:], strict=True), 1):
        for heading in (each for each in before if each.level):
            headings = {level: text for level, text in headings.items() if level < heading.level}
            headings[heading.level] = heading.text
        own = [each.text for each in before[-_MOST_AROUND:]]
        inherited = [
            text for text in dict.fromkeys((*state, *headings.values())) if text not in own
        ]
        count = len(gap) if number == len(grids) else _footnotes(gap)
        below = [each.text for each in gap[:count]]
        sheet = _sheet(f"table {number}", inherited + own, grid, below[:_MOST_AROUND])
        far = [each.text for each in before[:-_MOST_AROUND]] + below[_MOST_AROUND:]
        if number > 1:
            far += (each.text for each in opening if not each.level)
        sheet.loose_text.extend((f"text around table {number}", text) for text in far)
        rows, cells = rows + len(sheet.rows), cells + sum(map(len, sheet.rows))
        check_extent(rows, cells)
        yield sheet
        before = gap[count:]
