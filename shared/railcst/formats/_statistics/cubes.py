"""Eurostat's layouts, each turned into the same list of observations."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from railcst.text import say

from .._numbers import find_year, is_number
from .._sheet import Cell, Sheet, cell_at, words
from ..errors import BadValueError
from .codes import dimension_named

Key = tuple[tuple[str, str], ...]
"""Each dimension's name and position, as the file spells them."""

_VALUE = ("obs value", "value", "values")
_FLAG = ("obs flag", "flag and footnotes", "flags", "flag", "conf status", "obs status")
_NAME = ("dataflow", "structure id")
_NO_DIMENSION = (
    *("", "unnamed", "index", "x", "structure", "structure name", "action", "last update"),
    *_VALUE,
    *_FLAG,
    *_NAME,
)
_TOP = 30
# Only the known flag letters: "12k" is no flagged 12.
_FLAGGED = re.compile(r"(:|.*\d ) *\(?([bcdefimnprsuz]*[@|]?[A-Z]?)\)?")


@dataclass(frozen=True, slots=True)
class Point:
    key: Key
    value: Cell
    flag: str
    reference: str
    where: str


@dataclass(frozen=True)
class Cube:
    name: str
    """Whatever the file says of its data set; often nothing."""
    points: Iterable[Point]
    sheet: Sheet
    rows: range = range(0)
    """Those of the sheet that it takes up."""
    is_for_people: bool = False
    """Eurostat groups the digits of such a layout, in the way of the reader's language."""


@dataclass(frozen=True)
class _Again:
    """Points that are made anew each time, so that a large file's are never all in memory."""

    make: Callable[[], Iterator[Point]]

    def __iter__(self) -> Iterator[Point]:
        return self.make()


@lru_cache(maxsize=4096, typed=True)
def _split(value: Cell, flag: Cell) -> tuple[Cell, str]:
    flags = str(flag)
    if isinstance(value, str) and (marked := _FLAGGED.fullmatch(value[:200])):
        value, flags = marked[1].strip(), flags + marked[2]
    return value, re.sub("[^A-Za-z ]", "", flags).strip().lower()[:40]


def _point(sheet: Sheet, key: Key, row: int, column: int, flag: Cell = "") -> Point:
    value, flags = _split(cell_at(sheet.rows[row], column), flag)
    return Point(key, value, flags, sheet.reference(row, column), sheet.where(row, column))


def _body(sheet: Sheet, header: int, width: int) -> Iterator[tuple[int, list[Cell]]]:
    for number, row in enumerate(sheet.rows[header + 1 :], header + 1):
        if row == sheet.rows[header] or all(cell == "" for cell in row):
            continue
        is_too_long = any(cell != "" for cell in row[len(sheet.rows[header]) :])
        if is_too_long or (sheet.delimiter and len(row) < width):
            cause = say("formats.row_too_short", cells=len(row), width=width)
            raise BadValueError(
                say("formats.in_row", place=sheet.row_in_words(number), problem=cause)
            )
        yield number, row


def _positions(sheet: Sheet, row: int, columns: Iterable[int]) -> list[str]:
    """A merged cell gives its position to each of its rows."""
    return [str(sheet.shown(row, column)) for column in columns]


def _is_of_eurostat(dimensions: Iterable[str]) -> bool:
    """Somebody's own table may have a column "geo" too, but none of Eurostat's others."""
    named = {dimension_named(each) for each in dimensions}
    has_other = named & {"unit", "accident", "pers_cat", "tra_infr", "tra_cov"}
    return "geo" in named and bool(has_other) and not named & {"indicator", "figure"}


def _bulk(sheet: Sheet, header: int) -> Cube | None:
    """`unit,geo\\time`, or the same in plain columns, then one column per year."""
    top = [str(cell) for cell in sheet.rows[header]]
    corner = r"(?i)[\w,]*\b(geo\\time(_period)?|time(_period)?\\geo)"
    last = next((i for i, cell in enumerate(top[:20]) if re.fullmatch(corner, cell[:300])), None)
    if last is None:
        years = [i for i, cell in enumerate(top[:20]) if find_year(cell)]
        if not years or not _is_of_eurostat(top[: years[0]]):
            return None
        last = years[0] - 1
        top[last] += "\\time"
    first = int(words(top[0].partition(":")[0]) in ("", "unnamed", "index"))  # The index of pandas.
    down, _, across = ",".join(top[first : last + 1]).partition("\\")
    flags = {name.removesuffix("_flag"): i for i, name in enumerate(top) if name.endswith("_flag")}
    columns = {
        i: name.removesuffix("_value")
        for i, name in enumerate(top)
        if i > last and name and i not in flags.values()
    }
    names = down.split(",")
    is_split = len(names) == last + 1 - first

    def points() -> Iterator[Point]:
        for number, row in _body(sheet, header, max(columns, default=last) + 1):
            codes = _positions(sheet, number, range(first, last + 1))
            codes = codes if is_split else ",".join(codes).split(",")
            if len(codes) != len(names):
                raise BadValueError(
                    say("formats.lacks_codes", place=sheet.row_in_words(number), dimensions=down)
                )
            key = tuple(zip(names, codes, strict=True))
            for column, name in columns.items():
                flag = cell_at(row, flags[name]) if name in flags else ""
                yield _point(sheet, (*key, (across, name)), number, column, flag)

    return Cube("", _Again(points), sheet, range(header, len(sheet.rows)), is_split)


def _long(sheet: Sheet, header: int) -> Cube | None:
    """One row per observation: SDMX-CSV and the labelled CSV."""
    top = [str(cell).partition(":")[0].strip() for cell in sheet.rows[header][:60]]
    plain = [words(cell) for cell in top]
    value = next((i for i, name in enumerate(plain) if name in _VALUE), None)
    if value is None:
        return None
    named_here = {dimension_named(each) for each in top}
    has_evidence = _is_of_eurostat(top) or {"obs value", "dataflow"} & set(plain)
    if not {"geo", "time"} <= named_here or not has_evidence:
        return None
    # With both codes and names, SDMX-CSV 2.0 has a column of names after each column of codes.
    is_code = [bool(re.fullmatch(r"[a-z0-9_]+|[A-Z0-9_]+", cell)) for cell in top]
    dimensions = [
        i
        for i, name in enumerate(plain)
        if name not in _NO_DIMENSION
        and not name.endswith(" label")
        and (is_code[i] or not (i and is_code[i - 1] and plain[i - 1] not in ("x", "index")))
    ]
    dimensions.sort(key=lambda i: not plain[i].endswith(" code"))  # Of two, the first counts.
    flags = [i for i, name in enumerate(plain) if name in _FLAG]
    named = [i for i, name in enumerate(plain) if name in _NAME]
    headings, names, points = [top[i] for i in dimensions], set[str](), []
    for number, row in _body(sheet, header, max(value, *dimensions) + 1):
        names.update(str(cell_at(row, i)) for i in named)
        key = tuple(zip(headings, _positions(sheet, number, dimensions), strict=True))
        flag = "".join(str(cell_at(row, i)).partition(":")[0] for i in flags)
        points.append(_point(sheet, key, number, value, flag))
    if len(names) > 1:
        raise BadValueError(say("formats.several_data_sets"))
    rows = range(header, len(sheet.rows))
    return Cube("".join(names), points, sheet, rows, plain[value] != "obs value")


def _fixed(rows: Iterable[list[Cell]]) -> tuple[str, Key]:
    """The data set's name and the fixed dimensions, from the lines above a cross table."""
    above = [[str(cell) for cell in row if cell != ""] for row in rows]
    names = (text for row in above[:6] for text in row if re.search(r".\[[a-z]\w*\]$", text[-99:]))
    about = r"last update.*|extracted on|source of data|special value.*|available flags.*|.{1,2}"
    pairs = (row for row in above if len(row) == 2 and not row[0].endswith(":"))
    fixed = tuple(
        (name, code) for name, code in pairs if not re.fullmatch(about, words(name) or "-")
    )
    return next(names, ""), fixed


def _cross(sheet: Sheet, header: int, start: int) -> Cube | None:
    """A sheet of the Data Browser, or of the export before it: fixed dimensions, then a table."""
    rows = sheet.rows
    down = [str(cell) for cell in rows[header] if cell != ""]
    title = r"(?i).+ \((labels|codes|libellés|beschriftungen)\)|time"
    if down and (old := re.fullmatch(r"(GEO|TIME)(?:\(L\))?/(GEO|TIME)(?:\(L\))?", down[0])):
        top, down, heads = header, [old[1]], [(old[2], rows[header])]
    elif down and header and all(re.fullmatch(title, each) for each in down):
        top = header
        while top and any(cell != "" for cell in rows[top - 1]):
            top -= 1
        heads = [(str(row[0]), row) for row in rows[top:header]]
    else:
        return None
    if not heads:
        return None
    (name, fixed), across, held = _fixed(rows[start:top]), dict[int, Key](), [""] * len(heads)
    for column in range(len(down), len(heads[0][1])):
        cells = [str(cell_at(row, column)) for _, row in heads]
        # Any other column holds the flags of the one before.
        if any(cells) and words(cells[0]) not in _FLAG:
            held = [cell or before for cell, before in zip(cells, held, strict=True)]
            across[column] = tuple(zip((dimension for dimension, _ in heads), held, strict=True))
    points, end = [], header + 1
    for number, row in enumerate(rows[header + 1 :], header + 1):
        values = [cell_at(row, column) for column in across]
        if all(cell == "" for cell in row):
            continue
        # A gap does not end the table. The legend does, or the lines above the next table.
        bare = [_split(each, "")[0] for each in values]
        is_data = ":" in bare or any(map(is_number, (*values, *bare)))
        positions = _positions(sheet, number, range(len(down)))
        if (number > end and (not is_data or "/" in positions[0])) or positions[0] in ("", ":"):
            break
        key, end = (*fixed, *zip(down, positions, strict=True)), number + 1
        for column, rest in across.items():
            flag = "" if column + 1 in across else cell_at(row, column + 1)
            points.append(_point(sheet, (*key, *rest), number, column, flag))
    return Cube(name, points, sheet, range(top, end), is_for_people=True)


def find_cubes(sheet: Sheet) -> list[Cube]:
    for header in range(min(_TOP, len(sheet.rows))):
        if cube := _bulk(sheet, header) or _long(sheet, header):
            return [cube]
    cubes, header, start = list[Cube](), 0, 0
    while header < min(start + _TOP, len(sheet.rows)):
        if cube := _cross(sheet, header, start):
            cubes.append(cube)
            header = start = cube.rows.stop
        else:
            header += 1
    return cubes
