"""A table with its caption and notes. python-docx's own cells are too slow for the annexes."""

import re
from collections.abc import Sequence

from railcst.explain.words import Table, numeric_columns

from . import markup

_WARNINGS = ("▲", "■")
_CHARACTER = 86
"""About how wide one is in the style Report Table. Lengths are in twentieths of a point."""
_LONGEST_WORD, _LONGEST_LINE, _MARGINS = 24, 120, 2
_WORD = re.compile(r"[\S\u00a0\u202f]+")
"""Some languages have a no-break space within a number."""
_SIGNING_ROW = '<w:trHeight w:val="720"/>'


def _length(word: str) -> float:
    """A number must not break, even in the wider font that may stand in for ours."""
    return sum(1.3 if each.isdigit() else 0.65 if each in ".," else 1.05 for each in word)


def _needs(table: Table) -> list[tuple[float, float]]:
    """In characters: each column's longest word, and its longest line."""
    found = []
    for head, *cells in zip(table.columns, *table.rows, strict=True):
        lines = [line for cell in cells for line in cell.split("\n")]
        word = max((_length(word) for line in lines for word in _WORD.findall(line)), default=1)
        word = max([word, *(_length(each) + 1 for each in head.split())])  # It is bold.
        line = max([len(head) // 2, word, *map(len, lines)])
        found.append((min(word, _LONGEST_WORD) + _MARGINS, min(line, _LONGEST_LINE) + _MARGINS))
    return found


def _widths(needs: Sequence[tuple[float, float]], width: int) -> list[int]:
    """Each column has room for its longest word. What is left goes to those with long lines."""
    least, most = (sum(each) for each in zip(*needs, strict=True))
    stretch = min(max(width / _CHARACTER - least, 0) / max(most - least, 1), 1)
    shares = [word + stretch * (line - word) for word, line in needs]
    return [int(width * each / sum(shares)) for each in shares]


def _row(cells: Sequence[str], styles: Sequence[str], widths: Sequence[int], traits: str) -> str:
    laid = (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr>'
        + markup.paragraph("TableWarning" if cell in _WARNINGS else style, markup.text(cell))
        + "</w:tc>"
        for cell, style, width in zip(cells, styles, widths, strict=True)
    )
    return f"<w:tr><w:trPr><w:cantSplit/>{traits}</w:trPr>{''.join(laid)}</w:tr>"


def table(data: Table, width: int, for_signing: bool) -> str:
    needs = _needs(data)
    is_crowded = sum(word for word, _ in needs) * _CHARACTER > width
    widths = _widths([(1, 1)] * len(needs) if for_signing else needs, width)
    numeric = numeric_columns(data.rows) or [False] * len(data.columns)
    heads = ["TableNumberHeading" if each else "TableHeading" for each in numeric]
    styles = ["TableNumber" if each else "TableText" for each in numeric]
    pieces = (
        markup.caption("Table", data.caption),
        f'<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable{"Small" if is_crowded else ""}"/>',
        '<w:tblW w:w="5000" w:type="pct"/>',
        '<w:tblLook w:val="0620" w:firstRow="1" w:noHBand="1" w:noVBand="1"/>',
        f'<w:tblCaption w:val="{markup.escaped(data.caption[:250])}"/></w:tblPr><w:tblGrid>',
        *(f'<w:gridCol w:w="{each}"/>' for each in widths),
        "</w:tblGrid>",
        _row(data.columns, heads, widths, "<w:tblHeader/>"),
        *(_row(each, styles, widths, _SIGNING_ROW if for_signing else "") for each in data.rows),
        "</w:tbl>",
        *(markup.plain("TableNote", each) for each in data.notes),
    )
    return "".join(pieces)
