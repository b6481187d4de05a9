"""What the charts are drawn with. Shape and dash carry what colour does."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from html import escape
from math import ceil, floor, log10

from railcst.text import local
from railcst.text.language import is_english

from .words import BILLION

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


class ValueAxis:
    """Runs upwards from 0 to a round value above `highest`. It shows FWSI per billion km."""

    def __init__(self, highest: Fraction | int, top: float, bottom: float) -> None:
        reach = float(highest * BILLION) * 1.05 or 1
        power = 10.0 ** floor(log10(reach / 5))
        self._step = next(each * power for each in (1, 2, 5, 10) if each * power * 5 >= reach)
        self._ticks, self._top, self._bottom = ceil(reach / self._step), top, bottom

    def y(self, value: Fraction | float) -> float:
        share = float(value * BILLION) / (self._ticks * self._step)
        return self._bottom - share * (self._bottom - self._top)

    def grid(self, left: float, right: float) -> Iterator[str]:
        for value in (self._step * each for each in range(self._ticks + 1)):
            at = self.y(value / BILLION)
            yield line(left, right, at, GRID, 1)
            yield text(left - 6, at + 4, local.digits(f"{value:,.6g}"), "end")


def drawing(
    parts: Sequence[str], keys: Sequence[tuple[str, str]], bottom: float, label: str
) -> str:
    """`keys` are the legend's words and samples, which go below `bottom`."""
    across = 2 if is_english() else 1  # Other languages' words are too long for two columns.
    legend = (
        f'<g transform="translate({248 * (n % across)} {bottom + 6 + 20 * (n // across)})">'
        f"{sample}{text(32, 4, words)}</g>"
        for n, (words, sample) in enumerate(keys)
    )
    size = f'viewBox="0 0 {WIDTH} {bottom + 20 * ceil(len(keys) / across)}"'
    font = f'font-family="system-ui, sans-serif, Libertinus Serif" font-size="13" fill="{INK}"'
    about = f'role="img" aria-label="{escape(label)}"'
    body = "".join((*parts, *legend))
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} {about}>{body}</svg>'
