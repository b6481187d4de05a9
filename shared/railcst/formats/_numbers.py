"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from railcst.method.exact import exact_text
from railcst.method.figures import COUNTS, DECLARED
from railcst.text import quote, say

from ._marks import has_raised_digit, unmarked
from ._sheet import Cell, Rescaled, Sheet
from .errors import BadValueError, Report
from .limits import LARGEST_COUNT, LARGEST_FIGURE, MOST_DIGITS, YEARS

_NOT_AVAILABLE = {
    *(":", "-", "--", "–", "—", "−", ".", "..", "...", "…", "/", "x", "c", ":c", ":z"),
    *("n/a", "n.a.", "n.a", "na", "n.d.", "n/d", "nd", "n.c.", "nc", "k.a.", "n.v.", "b.d."),
    *("nan", "null", "notavailable", "nodata", "unknown", "missing", "confidential"),
    *("nondisponible", "keineangabe"),
}
_FLAGGED = re.compile(r"(.*\d)\s?\(?[bepr]{1,2}\)?")
_USUAL = {each.name: each.usual for each in DECLARED}
_MARKS = {"point": ".", "comma": ","}


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<g>[{group} '’])\d{{3}}(?:(?P=g)\d{{3}})*"
    return re.compile(
        rf"(?P<sign>[-+−]?)(?=[{mark}]?\d)(?P<whole>{grouped}|\d*)(?:[{mark}](?P<part>\d+))?"
        r"(?P<power>[eE][-+]?\d{1,2})?",
        re.ASCII,
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_missing(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return False
    return "".join(str(unmarked(cell)).casefold().split()) in _NOT_AVAILABLE


def _bare(text: str) -> str:
    """Without a footnote mark, or a flag such as "p" for provisional."""
    text = str(unmarked(text))
    flagged = _FLAGGED.fullmatch(text) if len(text) <= 3 * MOST_DIGITS else None
    return flagged[1] if flagged else text


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, Fraction]:
    """The text's value under each decimal mark with which it makes sense."""
    text, found = _bare(text), dict[str, Fraction]()
    if has_raised_digit(text):
        return found
    text = unicodedata.normalize("NFKC", text)
    for mark, pattern in _PATTERNS.items():
        match = pattern.fullmatch(text) if len(text) <= 3 * MOST_DIGITS else None
        if match and not (match["g"] and match["power"]):
            digits = re.sub(r"\D", "", match["whole"]) + "." + (match["part"] or "0")
            value = Fraction(digits + (match["power"] or ""))
            found[mark] = -value if match["sign"] in ("-", "−") else value
    return found


@lru_cache(maxsize=4096)
def _whole_number(digits: str) -> Fraction:
    """Cached, since most counts are small, and making a fraction is slow."""
    return Fraction(int(digits))


def is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        return cell.isdecimal() or (cell != "" and bool(_readings(cell)))
    return isinstance(cell, Decimal)


def _whole_of(figure: str) -> str:
    """Of a part such as "accidents@DERAIL", its figure."""
    return figure.partition("@")[0].partition("#")[0]


@lru_cache(maxsize=256)
def is_count(figure: str) -> bool:
    return _whole_of(figure) in COUNTS


def _plausible_marks(found: dict[str, Fraction], figure: str, scale: Fraction | int) -> list[str]:
    least, most = _USUAL[_whole_of(figure)]
    values = {mark: value * scale for mark, value in found.items()}
    wholes = (m for m, value in values.items() if value.denominator == 1 or not is_count(figure))
    return [mark for mark in wholes if least <= values[mark] <= most]


class Numbers:
    """Reads one table's numbers, with the decimal mark that the table itself gives away."""

    def __init__(
        self,
        sheet: Sheet,
        cells: Iterable[tuple[Cell, str | None, Fraction | int]],
        decimal: str | None,
        report: Report,
        fallback: str | None = None,
    ) -> None:
        """`cells` are the table's numbers, each with its figure, if it is one, and its scale."""
        self._report, self._stated = report, _MARKS.get(decimal or "")
        # A program that puts commas between fields writes a decimal point. A person may not.
        by_program = sheet.delimiter == "," or sheet.is_json
        sure: set[str] = set()
        likely: set[str] = set()
        for cell, figure, scale in cells:
            if not isinstance(cell, str) or cell.isdigit() or not (found := _readings(cell)):
                continue
            if len(found) == 1:
                sure.update(found)
            elif figure and len(set(found.values())) > 1:
                marks = [m for m, value in found.items() if (value * scale).denominator == 1]
                if by_program and "." in str(cell):
                    marks = _plausible_marks(found, figure, scale) or ["."]
                elif not is_count(figure):
                    continue
                likely.update(marks if len(marks) == 1 else ())
            elif by_program and not figure and "." in str(cell):
                likely.add(".")
        marks_left = sure or ({fallback} if fallback else likely)
        self._mark = self._stated or (marks_left.pop() if len(marks_left) == 1 else None)
        self._is_surprising = by_program and self._mark == "," and not self._stated

    def read(self, cell: Cell, where: str = "") -> Fraction | None:
        """None where the cell is empty or says that the figure is not available."""
        if isinstance(cell, Decimal):
            if not cell.is_finite() or abs(cell.adjusted()) > 99:
                raise BadValueError(say("formats.out_of_range", text=quote(cell)))
            if len(cell.as_tuple().digits) > 3 * MOST_DIGITS:
                raise BadValueError(
                    say("formats.too_many_digits", text=quote(cell), most=MOST_DIGITS)
                )
            return _checked(Fraction(cell), cell)
        text = str(cell)
        if text.isascii() and text.isdigit() and len(text) < 16:
            return _whole_number(text)
        if not text:
            return None
        if is_missing(text):
            self._report.note(where, say("formats.read_as_missing", text=quote(text)))
            return None
        found = _readings(text)
        if not found:
            raise BadValueError(say("formats.not_a_number", text=quote(text)))
        if _bare(text) != text:
            self._report.note(where, say("formats.footnote_mark"))
        if self._stated and self._stated not in found:
            raise BadValueError(say("formats.wrong_decimal_mark", text=quote(text)))
        if len(set(found.values())) == 1:
            return _checked(next(iter(found.values())), text)
        if self._is_surprising and "." in text:
            self._report.note(where, say("formats.point_marks_thousands"))
        if (mark := self._mark) is None:
            raise BadValueError(
                say(
                    "formats.ambiguous_number",
                    text=quote(text),
                    point=exact_text(found["."]),
                    comma=exact_text(found[","]),
                )
            )
        return _checked(found[mark], text)

    def figure(self, figure: str, cell: Cell, scale: Fraction | int, where: str) -> Fraction | None:
        counts = is_count(figure)
        if not counts and cell in ("10³", "10⁶", "10⁹"):
            raise BadValueError(say("formats.power_or_footnote", text=quote(cell)))
        value = self.read(cell, where)
        if value is None:
            return None
        if isinstance(cell, Rescaled):
            # A heading's "thousand" speaks of what is shown. The stored number is already whole.
            if cell.divisor < 1 or scale not in (1, cell.divisor):
                raise BadValueError(say("formats.format_rescales", text=quote(cell)))
            scale = 1
        value = value if scale == 1 else value * scale
        if counts and value.denominator != 1:
            raise BadValueError(say("formats.not_whole", text=quote(cell)))
        largest = LARGEST_COUNT if counts else LARGEST_FIGURE
        if value.numerator > largest * value.denominator:
            raise BadValueError(say("formats.above_limit", text=quote(cell), most=largest))
        return value


def _checked(value: Fraction, cell: Cell) -> Fraction:
    if value < 0:
        raise BadValueError(say("formats.negative", text=quote(cell)))
    if value.numerator >= 10**MOST_DIGITS or 10**36 % value.denominator:
        raise BadValueError(say("formats.too_many_digits", text=quote(cell), most=MOST_DIGITS))
    return value


@lru_cache(maxsize=4096)
def find_year(cell: Cell) -> int | None:
    """A year's first or last day stands for it too."""
    text = _bare(str(cell)[:40])
    text = "" if has_raised_digit(text) else unicodedata.normalize("NFKC", text)
    day = r"-(?:01-01|12-31)(?:[T ]00:00(?::00)?Z?)?"
    match = re.fullmatch(
        rf"(?:0?1[./]0?1[./]|31[./]12[./])?([12])[,. ]?(\d{{3}})(?:[.,]0+|{day})?", text, re.ASCII
    )
    return int(match[1] + match[2]) if match and int(match[1] + match[2]) in YEARS else None


def read_year(cell: Cell) -> int:
    if (year := find_year(cell)) is None:
        code = "formats.no_year" if cell == "" else "formats.not_a_year"
        raise BadValueError(say(code, text=quote(cell), first=YEARS[0], last=YEARS[-1]))
    return year
