"""Eurostat's layouts, each turned into the same list of observations."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .._sheet import Cell, Sheet, cell_at, words
from ..errors import BadValueError
from ..limits import check_extent
from ._text import json_cell

Key = tuple[tuple[str, str], ...]
"""Each dimension's name and position, as the file spells them."""

_VALUE = ("obs value", "value", "values")
_FLAG = ("obs flag", "flag and footnotes", "flags", "conf status", "obs status")
_NAME = ("dataflow", "structure id")
_NO_DIMENSION = (
    "",
    "structure",
    "structure name",
    "action",
    "last update",
    *_VALUE,
    *_FLAG,
    *_NAME,
)
_TOP = 30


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
    points: list[Point]
    sheet: Sheet


def _point(sheet: Sheet, key: Key, row: int, column: int, flag: Cell = "") -> Point:
    value, flags = cell_at(sheet.rows[row], column), str(flag)
    # Only the known flag letters: "12k" is no flagged 12.
    flagged = r"(:|.*\d ) *\(?([bcdefimnprsuz]+|@?[A-Z])\)?"
    if isinstance(value, str) and (marked := re.fullmatch(flagged, value[:200])):
        value, flags = marked[1].strip(), flags + marked[2]
    flags = re.sub("[^A-Za-z ]", "", flags).strip().lower()[:40]
    return Point(key, value, flags, sheet.reference(row, column), sheet.where(row, column))


def _body(sheet: Sheet, header: int, width: int) -> Iterator[tuple[int, list[Cell]]]:
    for number, row in enumerate(sheet.rows[header + 1 :], header + 1):
        if row == sheet.rows[header] or all(cell == "" for cell in row):
            continue
        if (sheet.delimiter and len(row) < width) or any(
            c != "" for c in row[len(sheet.rows[header]) :]
        ):
            cause = f"it has {len(row)} cells but the header has {width}; is the file cut off?"
            raise BadValueError(f"{sheet.where(number)}: {cause}")
        yield number, row


def _bulk(sheet: Sheet, header: int) -> Cube | None:
    """`unit,geo\\time`, then one column per year."""
    top = [str(cell) for cell in sheet.rows[header]]
    corner = r"(?i)[\w,]*\b(geo\\time(_period)?|time(_period)?\\geo)"
    last = next((i for i, cell in enumerate(top[:20]) if re.fullmatch(corner, cell[:300])), None)
    if last is None:
        return None
    down, _, across = ",".join(top[: last + 1]).partition("\\")
    columns = [i for i in range(last + 1, len(top)) if top[i]]
    names, points = down.split(","), list[Point]()
    for number, row in _body(sheet, header, max(columns, default=last) + 1):
        codes = ",".join(map(str, row[: last + 1])).split(",")
        if len(codes) != len(names):
            raise BadValueError(f"{sheet.where(number)}: expected codes for {down}")
        key = tuple(zip(names, codes, strict=True))
        points += (_point(sheet, (*key, (across, top[i])), number, i) for i in columns)
    return Cube("", points, sheet)


def _long(sheet: Sheet, header: int) -> Cube | None:
    """One row per observation: SDMX-CSV and the labelled CSV."""
    top = [str(cell).partition(":")[0].strip() for cell in sheet.rows[header][:60]]
    plain = [words(cell) for cell in top]
    value = next((i for i, name in enumerate(plain) if name in _VALUE), None)
    if value is None or "geo" not in plain or not {"time", "time period"} & set(plain):
        return None
    # With both codes and names, SDMX-CSV 2.0 has a column of names after each column of codes.
    is_code = [bool(re.fullmatch(r"[a-z0-9_]+|[A-Z0-9_]+", cell)) for cell in top]
    dimensions = [
        i
        for i, name in enumerate(plain)
        if name not in _NO_DIMENSION
        and not name.endswith(" label")
        and (is_code[i] or not (i and is_code[i - 1]))
    ]
    flags = [i for i, name in enumerate(plain) if name in _FLAG]
    named = [i for i, name in enumerate(plain) if name in _NAME]
    names, points = set[str](), []
    for number, row in _body(sheet, header, max(value, *dimensions) + 1):
        names.update(str(cell_at(row, i)) for i in named)
        key = tuple((top[i], str(cell_at(row, i))) for i in dimensions)
        flag = "".join(str(cell_at(row, i)).partition(":")[0] for i in flags)
        points.append(_point(sheet, key, number, value, flag))
    if len(names) > 1:
        raise BadValueError("its rows name several data sets; keep each in a file of its own")
    return Cube("".join(names), points, sheet)


def _browser(sheet: Sheet, header: int) -> Cube | None:
    """A Data Browser sheet: fixed dimensions on top, then a cross table."""
    rows = sheet.rows
    down = [str(cell) for cell in rows[header] if cell != ""]
    title = r"(?i).+ \((labels|codes)\)|time"
    if not down or not header or not all(re.fullmatch(title, each) for each in down):
        return None
    top = header
    while top and any(cell != "" for cell in rows[top - 1]):
        top -= 1
    if top == header:
        return None
    above = [[str(cell) for cell in row if cell != ""] for row in rows[:top]]
    name = "".join(row[-1] for row in above if row and words(row[0]) == "dataset")
    fixed = [(row[0], row[1]) for row in above if len(row) == 2 and not row[0].endswith(":")]
    across: dict[int, Key] = {}
    held = [""] * (header - top)
    for column in range(len(down), len(rows[top])):
        cells = [str(cell_at(row, column)) for row in rows[top:header]]
        if any(cells):  # Otherwise it holds the flags of the column before.
            held = [cell or before for cell, before in zip(cells, held, strict=True)]
            across[column] = tuple(
                zip((str(row[0]) for row in rows[top:header]), held, strict=True)
            )
    points = []
    for number, row in enumerate(rows[header + 1 :], header + 1):
        if cell_at(row, 0) == "":
            break
        key = (*fixed, *zip(down, map(str, row), strict=False))
        for column, rest in across.items():
            flag = "" if column + 1 in across else cell_at(row, column + 1)
            points.append(_point(sheet, (*key, *rest), number, column, flag))
    return Cube(name, points, sheet)


def find_cube(sheet: Sheet) -> Cube | None:
    for header in range(min(_TOP, len(sheet.rows))):
        for layout in (_bulk, _long, _browser):
            if cube := layout(sheet, header):
                return cube
    return None


def _positions(category: dict[str, Any]) -> list[str]:
    index = category.get("index", list(category.get("label", ())))
    if isinstance(index, dict):
        if sorted(index.values()) != list(range(len(index))):
            raise ValueError("an index does not count up from 0")
        index = sorted(index, key=index.__getitem__)
    return [str(json_cell(code)) for code in index]


def _json_stat(document: dict[str, Any]) -> Cube:
    names = list(document["id"])
    axes = [_positions(document["dimension"][name]["category"]) for name in names]
    if [len(axis) for axis in axes] != document["size"]:
        raise ValueError("`size` does not fit the dimensions")
    values, size = document["value"], math.prod(map(len, axes))
    if isinstance(values, list) and len(values) != size:
        raise ValueError(f"it has {len(values)} values where the dimensions call for {size}")
    check_extent(0, len(values) * len(names))
    status, points = document.get("status") or {}, []
    for at, value in enumerate(values) if isinstance(values, list) else values.items():
        rest, key = int(at), []
        if not 0 <= rest < size:
            raise ValueError(f"value {at} lies outside the dimensions")
        for name, axis in zip(reversed(names), reversed(axes), strict=True):
            rest, position = divmod(rest, len(axis))
            key.append((str(json_cell(name)), axis[position]))
        flag = status.get(str(at)) if isinstance(status, dict) else status
        flag = flag[int(at) % len(flag)] if isinstance(flag, list) else flag
        letters = re.sub("[^a-z]", "", str(flag or "").lower())[:40]
        points.append(Point(tuple(key), json_cell(value), letters, f"value {at}", f"value {at}"))
    about = document.get("extension") or {}
    name = about.get("id") or about.get("datasetId") or ""
    return Cube(f"[{json_cell(name)}]" if name else "", points, Sheet("", [], is_json=True))


def json_stat_cube(document: dict[str, Any]) -> Cube:
    try:
        return _json_stat(document)
    except BadValueError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(json_cell(error))
        raise BadValueError(f"it is no valid JSON-stat 2.0 data set: {cause[:200]}") from None
