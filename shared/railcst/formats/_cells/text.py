"""Delimited text and JSON, from bytes to cells."""

import codecs
import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from railcst.text import quote, say

from .._sheet import Cell, Sheet, clean
from ..errors import BadValueError, Report, verbatim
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


def _oddities(content: bytes, page: int) -> int:
    """Signs within words, as Central European letters give in the Western code page."""
    text = content.decode(f"cp{page}", errors="replace")
    return len(re.findall(r"[a-zA-Z][¹³¿£¥¯¾¼\ufffd][a-z]", text))


def _declared_encoding(content: bytes) -> str | None:
    """A web page or an XML file may name its own."""
    pattern = rb"(?i)<(?:meta|\?xml)[^<>]*(?:charset|encoding)=[\"']?([\w-]+)"
    if found := re.search(pattern, content[:4000]):
        with suppress(LookupError, ValueError):
            content.decode(found[1].decode())
            # As in a browser: pages that say Latin-1 use Windows' dashes and quotation marks.
            is_latin = codecs.lookup(found[1].decode()).name == "iso8859-1"
            return None if is_latin else found[1].decode()
    return None


def _code_page(start: bytes) -> int:
    """Whole words of bytes above ASCII are of another alphabet, which we can only guess."""
    foreign = len(re.findall(rb"[\xc0-\xff]{4,}", start))
    if not foreign:
        return min((1252, 1250), key=lambda each: _oddities(start, each))
    if foreign >= len(re.findall(rb"[a-zA-Z]{4,}", start)):
        raise BadValueError(say("formats.unknown_code_page"))
    # Greek's accented vowels would be Cyrillic capitals within a word.
    return 1253 if re.search(rb"[\xe0-\xff][\xdc-\xdf]", start) else 1251


def _check_it_is_text(start: str) -> None:
    if len(re.findall(r"[\x00-\x08\x0e-\x1a]", start)) > 20:
        raise BadValueError(say("formats.not_a_table"))


def decode(content: bytes, encoding: str | None, report: Report) -> str:
    stated = _marked_encoding(content) or encoding
    try:
        text = content.decode(stated or "utf-8")
    except LookupError:
        raise BadValueError(say("formats.unknown_encoding", encoding=quote(stated))) from None
    except ValueError as error:
        if stated:
            raise BadValueError(
                say("formats.wrong_encoding", encoding=stated, detail=verbatim(error))
            ) from None
        if declared := _declared_encoding(content):
            return content.decode(declared)
        _check_it_is_text(content[:2000].decode("latin-1"))
        # Digits and codes are the same in every Windows code page, so no figure can change.
        page = _code_page(content[:20_000])
        text = content.decode(f"cp{page}", errors="replace")
        report.note("", say("formats.code_page", page=page))
    _check_it_is_text(text[:2000])
    return text


def _delimiter(text: str) -> str:
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:60_000].splitlines()[:60]]

    def score(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return max(counts.values(), default=0)

    # Commas also occur inside numbers and Eurostat's keys, so they lose a tie.
    best = max("\t;|", key=score)
    return best if score(best) and 2 * score(best) > score(",") else ","


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=False)


def _check_limits(text: str, delimiter: str) -> None:
    """Before any cell is kept. A delimiter within quotes separates nothing."""
    check_extent(0, re.sub(r'"[^"]*"', "", text).count(delimiter))  # Lest one row be huge.
    cells = 0
    with suppress(csv.Error):  # Reading says where.
        for count, row in enumerate(_rows(text, delimiter), 1):
            cells += len(row)
            check_extent(count, cells)


def delimited(text: str) -> Sheet:
    stated = re.match(r'"?sep=([,;|\t])"?[ \t]*[\r\n]', text, re.IGNORECASE)
    delimiter = stated[1] if stated else _delimiter(text)
    _check_limits(text, delimiter)
    rows: list[list[Cell]] = []
    try:
        for row in _rows(text, delimiter):
            # An unclosed quote would swallow the rows below it without a word.
            if any("\n" in cell and cell.count(delimiter) >= max(len(row), 2) for cell in row):
                raise BadValueError(say("formats.open_quote", row=len(rows) + 1))
            rows.append([clean(cell) for cell in row])
    except csv.Error as error:
        raise BadValueError(
            say("formats.broken_csv", row=len(rows) + 1, detail=verbatim(error))
        ) from None
    if stated:
        rows[0] = []
    return Sheet("", rows, delimiter)


def split_single_column(sheet: Sheet) -> Sheet:
    """A spreadsheet that expects another delimiter puts each line of a CSV into one cell."""
    if sheet.is_json or any(cell != "" for row in sheet.rows for cell in row[1:]):
        return sheet
    lines = [str(row[0]) if row else "" for row in sheet.rows]
    if not all(re.search(r"[,;\t].*[,;\t]", line) for line in [*filter(None, lines)][:2]):
        return sheet
    split = delimited("\n".join(lines))
    return replace(sheet, rows=split.rows, delimiter=split.delimiter)


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise BadValueError(say("formats.repeated_key", key=quote(key)))
    return found


def parse_json(text: str) -> Any:
    """One document, or JSON Lines as a list."""
    check_extent(0, re.sub(r'"(?:[^"\\]++|\\.)*+"?', "", text).count(",") + 1)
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
        raise BadValueError(
            say("formats.broken_json", line=error.lineno, detail=error.msg)
        ) from None
    except (RecursionError, ArithmeticError):
        raise BadValueError(say("formats.json_too_deep")) from None
    return documents[0] if len(documents) == 1 else documents


def json_cell(value: Any) -> Cell:
    if isinstance(value, list | dict):
        return "(a nested value)"
    if value is None:
        return ""
    return value if isinstance(value, Decimal) else clean(str(value))


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """`railcst returns` prints a year's figures in an object of their own."""
    if not isinstance(figures := row.get("figures"), dict):
        return row
    return {name: row[name] for name in ("state", "year") if name in row} | figures


def json_sheets(document: Any) -> list[Sheet]:
    """A list of objects or of rows, bare or under a key; or one object."""
    if isinstance(document, dict):
        if isinstance(document.get("rows"), list) and "columns" not in document:
            return json_sheets(document["rows"])  # As `railcst targets show` prints it.
        lists = [value for value in document.values() if isinstance(value, list) and value]
        tables = [rows for rows in lists if isinstance(rows[0], dict | list)]
        if len(tables) == 1 and isinstance(columns := document.get("columns"), list):
            tables = [[columns, *tables[0]]] if isinstance(tables[0][0], list) else tables
        return [sheet for rows in tables or [[document]] for sheet in json_sheets(rows)]
    if not document:
        raise BadValueError(say("formats.empty_file"))
    check_extent(len(document), 0)
    if all(isinstance(row, list) for row in document):
        return [Sheet("", [[json_cell(value) for value in row] for row in document])]
    for number, row in enumerate(document, 1):
        if not isinstance(row, dict):
            raise BadValueError(say("formats.json_row", row=number))
    document = [_flat(row) for row in document]
    keys = list(dict.fromkeys(key for row in document for key in row))
    check_extent(0, len(keys) * len(document))
    rows = [[json_cell(row.get(key)) for key in keys] for row in document]
    return [Sheet("", [[clean(key) for key in keys], *rows], is_json=True)]
