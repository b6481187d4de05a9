"""Dates as people write them."""

import datetime
import re
from collections.abc import Iterable

from railcst.text import quote, say

from ._sheet import Cell, words
from .errors import BadValueError
from .limits import YEARS

_MONTHS = "january february march april may june july august september october november december"
_TIME = re.compile(r"[T ]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?(Z|[AP]M|[-+]\d\d:?\d\d)?$", re.IGNORECASE)
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


def _date(year: str, month: str | int, day: str) -> datetime.date | None:
    full = int(year)
    if len(year) <= 2:
        full += 2000 if full < 70 else 1900
    try:
        return datetime.date(full, int(month), int(day)) if full in YEARS else None
    except ValueError:
        return None


def _readings(cell: Cell) -> dict[str, datetime.date]:
    """The cell's date under each order of day and month with which it makes sense."""
    text = _TIME.sub("", str(cell))
    plain = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", words(text))
    dmy = mdy = None
    year_first = re.fullmatch(r"(\d{4}) (\d\d?) (\d\d?)", plain)
    if match := year_first or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", plain):
        dmy = mdy = _date(*match.groups())
    elif match := re.fullmatch(r"([2-7]\d{4})(\.\d+)?", text):
        dmy = mdy = _SPREADSHEET_EPOCH + datetime.timedelta(int(match[1]))
    elif match := re.fullmatch(r"(\d\d?) (\d\d?) (\d{4}|\d\d)", plain):
        dmy = _date(match[3], match[2], match[1])
        # Nobody puts the month first with dots.
        mdy = dmy if "." in text else _date(match[3], match[1], match[2])
    elif match := re.fullmatch(r"(?:(\d\d?) ([a-z]{3,})|([a-z]{3,}) (\d\d?)) (\d{4}|\d\d)", plain):
        for number, month in enumerate(_MONTHS.split(), 1):
            if month.startswith(match[2] or match[3]):
                dmy = mdy = _date(match[5], number, match[1] or match[4])
    return {order: date for order, date in (("dmy", dmy), ("mdy", mdy)) if date}


class Dates:
    """Reads one column's dates, in the order that the column itself gives away."""

    def __init__(self, cells: Iterable[Cell], order: str | None) -> None:
        readings = [_readings(cell) for cell in cells]
        sure = {min(found) for found in readings if len(found) == 1}
        self._order = order or (sure.pop() if len(sure) == 1 else None)

    def read(self, cell: Cell) -> datetime.date:
        found = _readings(cell)
        if not found:
            raise BadValueError(say("formats.not_a_date", text=quote(cell)))
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if self._order is None:
            raise BadValueError(
                say("formats.ambiguous_date", text=quote(cell), dmy=found["dmy"], mdy=found["mdy"])
            )
        return found[self._order]
