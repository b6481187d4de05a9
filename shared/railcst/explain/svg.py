"""What the charts are drawn with. Shape and dash carry what colour does."""

from collections.abc import Sequence
from html import escape
from math import ceil, floor, log10

WIDTH = 440
WASH = "#e4ebf2"
INK, BLUE, RED, BAND, GRID = "#1d252c", "#17497a", "#9c2b1b", "#f3dfc1", "#d9dde1"


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'


def line(start: float, end: float, y: float, colour: str, width: float, dash: str = "none") -> str:
    stroke = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash}"'
    return f'<path d="M{start} {y:.1f}H{end}" {stroke}/>'


def band(start: float, end: float, top: float, bottom: float, fill: str = BAND) -> str:
    return f'<path d="M{start} {top:.1f}H{end}V{bottom:.1f}H{start}z" fill="{fill}"/>'


def dot(x: float, y: float, fill: str, radius: float = 5) -> str:
    paint = f'fill="{fill}" stroke="{BLUE}" stroke-width="2"'
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" {paint}/>'


def tick(highest: float) -> float:
    power = 10.0 ** floor(log10(highest / 5))
    return next(each * power for each in (1, 2, 5, 10) if each * power * 5 >= highest)


def drawing(
    parts: Sequence[str], keys: Sequence[tuple[str, str]], bottom: float, label: str
) -> str:
    """`keys` are the legend's words and samples, which go below `bottom`."""
    legend = (
        f'<g transform="translate({248 * (n % 2)} {bottom + 6 + 20 * (n // 2)})">'
        f"{sample}{text(32, 4, words)}</g>"
        for n, (words, sample) in enumerate(keys)
    )
    size = f'viewBox="0 0 {WIDTH} {bottom + 20 * ceil(len(keys) / 2)}"'
    font = f'font-family="system-ui, sans-serif, Libertinus Serif" font-size="13" fill="{INK}"'
    about = f'role="img" aria-label="{escape(label)}"'
    body = "".join((*parts, *legend))
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} {about}>{body}</svg>'
