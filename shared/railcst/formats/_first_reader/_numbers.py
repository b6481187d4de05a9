"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from railcst.method.exact import exact_text
from railcst.method.figures import COUNTS

from .._sheet import Cell, Sheet
from ..errors import BadValueError, Report, quote
from ..limits import LARGEST_COUNT, LARGEST_FIGURE, MOST_DIGITS, YEARS

_NOT_AVAILABLE = {":", "-", "–", "—", "..", "...", "n/a", "n.a.", "na", "not available"}
_MARKS = {"point": ".", "comma": ","}


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<g>[{group} '’])\d{{3}}(?:(?P=g)\d{{3}})*"
    return re.compile(
        rf"(?P<sign>[-+−]?)(?=[{mark}]?\d)(?P<whole>{grouped}|\d*)(?:[{mark}](?P<part>\d+))?"
        r"(?P<power>[eE][-+]?\d{1,2})?",
        re.ASCII,
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def _readings(text: str) -> dict[str, Fraction]:
    """The text's value under each decimal mark with which it makes sense."""
    text, found = unicodedata.normalize("NFKC", text), {}
    for mark, pattern in _PATTERNS.items():
        match = pattern.fullmatch(text) if len(text) <= 3 * MOST_DIGITS else None
        if match and not (match["g"] and match["power"]):
            digits = re.sub(r"\D", "", match["whole"]) + "." + (match["part"] or "0")
            value = Fraction(digits + (match["power"] or ""))
            found[mark] = -value if match["sign"] in ("-", "−") else value
    return found


def is_number(cell: Cell) -> bool:
    return isinstance(cell, Decimal) or (isinstance(cell, str) and bool(_readings(cell)))


def is_count(figure: str) -> bool:
    return figure.partition("@")[0].partition("#")[0] in COUNTS


class Numbers:
    """Reads one table's numbers, with the decimal mark that the table itself gives away."""

    def __init__(
        self,
        sheet: Sheet,
        cells: Iterable[tuple[Cell, bool]],
        decimal: str | None,
        report: Report,
        fallback: str | None = None,
    ) -> None:
        """`cells` are the table's numbers, each with whether it must be whole."""
        self._report, self._stated = report, _MARKS.get(decimal or "")
        sure: set[str] = set()
        likely: set[str] = set()
        for cell, whole in cells:
            if isinstance(cell, str) and not cell.isdigit() and (found := _readings(cell)):
                wholes = [mark for mark, value in found.items() if value.denominator == 1]
                sure.update(found if len(found) == 1 else ())
                likely.update(wholes if whole and len(wholes) == 1 else ())
        # Commas between fields, and JSON, go with a decimal point.
        self._point = not sure and (sheet.delimiter == "," or sheet.is_json)
        marks = sure or ({fallback} if fallback else likely - ({","} if self._point else set()))
        self._mark = self._stated or (marks.pop() if len(marks) == 1 else None)

    def read(self, cell: Cell, where: str = "") -> Fraction | None:
        """None where the cell is empty or says that the figure is not available."""
        if isinstance(cell, Decimal):
            if not cell.is_finite() or abs(cell.adjusted()) > 99:
                raise BadValueError(f"{quote(cell)} is out of range")
            if len(cell.as_tuple().digits) > 3 * MOST_DIGITS:
                raise BadValueError(f"{quote(cell)} has more than {MOST_DIGITS} digits")
            return _checked(Fraction(cell), cell)
        text = str(cell)
        if text.isascii() and text.isdigit() and len(text) < 16:
            return Fraction(int(text))
        if not text:
            return None
        if text.casefold() in _NOT_AVAILABLE:
            self._report.note(where, f"{quote(text)} is read as missing, not as zero")
            return None
        found = _readings(text)
        if not found:
            raise BadValueError(f"{quote(text)} is not a number")
        if self._stated and self._stated not in found:
            raise BadValueError(f"{quote(text)} is not a number with the given --decimal mark")
        if len(set(found.values())) == 1:
            return _checked(next(iter(found.values())), text)
        mark = self._mark or ("." if self._point and "." in text else None)
        if mark is None:
            raise BadValueError(
                f"{quote(text)} is ambiguous: it is {exact_text(found['.'])} with --decimal point "
                f"and {exact_text(found[','])} with --decimal comma"
            )
        return _checked(found[mark], text)

    def figure(self, figure: str, cell: Cell, scale: Fraction | int, where: str) -> Fraction | None:
        value = self.read(cell, where)
        if value is None:
            return None
        value = value if scale == 1 else value * scale
        if is_count(figure) and value.denominator != 1:
            raise BadValueError(f"{quote(cell)} is not a whole number, and this is a count")
        largest = LARGEST_COUNT if is_count(figure) else LARGEST_FIGURE
        if value.numerator > largest * value.denominator:
            raise BadValueError(f"{quote(cell)} is above the limit of {largest:,} for this figure")
        return value


def _checked(value: Fraction, cell: Cell) -> Fraction:
    if value < 0:
        raise BadValueError(f"{quote(cell)} is negative")
    if value.numerator >= 10**MOST_DIGITS or 10**36 % value.denominator:
        raise BadValueError(f"{quote(cell)} has more than {MOST_DIGITS} digits")
    return value


def read_year(cell: Cell) -> int:
    text = unicodedata.normalize("NFKC", str(cell))
    match = re.fullmatch(r"([12])[,. ]?(\d{3})(?:[.,]0+)?", text, re.ASCII)
    if not match or int(match[1] + match[2]) not in YEARS:
        what = f"{quote(cell)} is not a year" if text else "the year is missing; give one"
        raise BadValueError(f"{what} from {YEARS[0]} to {YEARS[-1]}")
    return int(match[1] + match[2])
