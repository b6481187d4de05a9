"""A chart as a file of its own, which says what it shows wherever it is pasted."""

import re
from collections.abc import Sequence
from functools import cache
from textwrap import wrap

import typst

from railcst.explain import svg
from railcst.explain.words import Chart
from railcst.formats.output import printable

_MARGIN, _LINE = 12, 16
_TO_PNG = b"""#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg", width: 464pt)"""


def _lines(words: Sequence[str], top: float, style: str) -> str:
    rows = (svg.text(_MARGIN, top + _LINE * n, printable(each)) for n, each in enumerate(words, 1))
    return f"<g {style}>{''.join(rows)}</g>"


def standalone(chart: Chart, credits: Sequence[str]) -> bytes:
    """With its title above it, and the credits below."""
    size = re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', chart.svg)
    assert size
    width, height = float(size[1]), float(size[2])
    title, below = wrap(chart.title, 50), [line for each in credits for line in wrap(each, 72)]
    top = _MARGIN + _LINE * len(title) + 6
    frame = f'width="{width + 2 * _MARGIN:g}" height="{top + height + _LINE * (len(below) + 1):g}"'
    box = " ".join(re.findall(r"[\d.]+", frame))
    place = f'x="{_MARGIN}" y="{top}" width="{width:g}" height="{height:g}"'
    parts = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {frame} viewBox="0 0 {box}" fill="{svg.INK}" ',
        'font-family="system-ui, sans-serif, Libertinus Serif">',
        f'<rect {frame} fill="#fff"/>',
        _lines(title, _MARGIN - 4, 'font-size="14" font-weight="bold"'),
        chart.svg.replace("<svg ", f"<svg {place} ", 1),
        _lines(below, top + height, 'font-size="10.5"'),
        "</svg>",
    )
    return "".join(parts).encode()


@cache
def _fonts() -> typst.Fonts:
    """With typst's own fonts alone, every machine gives the same bytes."""
    return typst.Fonts(include_system_fonts=False)


def png(drawing: bytes) -> bytes:
    made = typst.compile(
        _TO_PNG,
        format="png",
        ppi=144,
        sys_inputs={"svg": drawing.decode()},
        font_paths=_fonts(),
    )
    assert isinstance(made, bytes)
    return made
