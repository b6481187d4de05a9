"""Delimited text and JSON, from bytes to cells."""

import codecs
import csv
import io
import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any

from .._sheet import Cell, Sheet, clean
from ..errors import BadValueError, Report, quote
from ..limits import MOST_ROWS, check_extent

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _marked_encoding(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    for start, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        half = content[start:200:2]
        if half and half.count(0) > 0.8 * len(half):
            return name
    return None


def decode(content: bytes, encoding: str | None, report: Report) -> str:
    stated = _marked_encoding(content) or encoding
    try:
        text = content.decode(stated or "utf-8")
    except LookupError:
        raise BadValueError(f"--encoding {quote(stated)} is no text encoding") from None
    except ValueError as error:
        if stated:
            raise BadValueError(f"it is not valid {stated} text: {error}") from None
        # Digits and codes are the same in every Windows code page, so no figure can change.
        text = content.decode("cp1252", errors="replace")
        report.note("", "not UTF-8, so read as Windows-1252; --encoding names another code page")
    if len(re.findall(r"[\x00-\x08\x0e-\x1a]", text[:2000])) > 20 or text.startswith("%PDF"):
        raise BadValueError("it is not a table: expected CSV, TSV, xlsx, ods or JSON")
    return text


def _delimiter(text: str) -> str:
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:60_000].splitlines()[:60]]

    def score(delimiter: str) -> int:
        counts = Counter(count for line in lines if (count := line.count(delimiter)))
        return max(counts.values(), default=0)

    # Commas also occur inside numbers and Eurostat's keys, so they lose a tie.
    best = max("\t;|", key=score)
    return best if score(best) and 2 * score(best) > score(",") else ","


def delimited(text: str) -> Sheet:
    check_extent(max(text.count("\n"), text.count("\r")), max(map(text.count, ",;\t|")))
    stated = re.match(r'"?sep=([,;|\t])"?[ \t]*[\r\n]', text, re.IGNORECASE)
    delimiter = stated[1] if stated else _delimiter(text)
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=False
    )
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            # An unclosed quote would swallow the rows below it without a word.
            if any("\n" in cell and cell.count(delimiter) >= max(len(row), 2) for cell in row):
                raise csv.Error("a quotation mark is not closed, so rows run together")
            rows.append([clean(cell) for cell in row])
    except csv.Error as error:
        raise BadValueError(f"row {len(rows) + 1}: {error}") from None
    if stated:
        rows[0] = []
    return Sheet("", rows, delimiter)


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise BadValueError(f"the key {quote(key)} stands twice in one JSON object")
    return found


def parse_json(text: str) -> Any:
    """One document, or JSON Lines as a list."""
    check_extent(0, text.count(","))
    decoder = json.JSONDecoder(
        parse_float=Decimal, parse_int=Decimal, parse_constant=str, object_pairs_hook=_no_repeats
    )
    documents: list[Any] = []
    position, content = 0, re.compile(r"\S")
    try:
        while (found := content.search(text, position)) and len(documents) <= MOST_ROWS:
            document, position = decoder.raw_decode(text, found.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise BadValueError(f"line {error.lineno}: broken JSON: {error.msg}") from None
    except (RecursionError, ArithmeticError):
        raise BadValueError("the JSON is nested too deeply, or has a number out of range") from None
    return documents[0] if len(documents) == 1 else documents


def json_cell(value: Any) -> Cell:
    if isinstance(value, list | dict):
        return "(a nested value)"
    return value if isinstance(value, Decimal) else "" if value is None else clean(str(value))


def json_sheets(document: Any) -> list[Sheet]:
    """A list of objects or of rows, bare or under a key; or one object."""
    if isinstance(document, dict):
        lists = [value for value in document.values() if isinstance(value, list) and value]
        tables = [rows for rows in lists if isinstance(rows[0], dict | list)]
        if len(tables) == 1 and isinstance(columns := document.get("columns"), list):
            tables = [[columns, *tables[0]]] if isinstance(tables[0][0], list) else tables
        return [sheet for rows in tables or [[document]] for sheet in json_sheets(rows)]
    if not document:
        raise BadValueError("the file is empty")
    check_extent(len(document), 0)
    if all(isinstance(row, list) for row in document):
        return [Sheet("", [[json_cell(value) for value in row] for row in document])]
    for number, row in enumerate(document, 1):
        if not isinstance(row, dict):
            raise BadValueError(f"row {number}: expected a JSON object with one row's columns")
    keys = list(dict.fromkeys(key for row in document for key in row))
    check_extent(0, len(keys) * len(document))
    rows = [[json_cell(row.get(key)) for key in keys] for row in document]
    return [Sheet("", [[clean(key) for key in keys], *rows], is_json=True)]
