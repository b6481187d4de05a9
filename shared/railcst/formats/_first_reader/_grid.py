"""Telling a file's format from its content."""

import gzip
import io
import re
import zlib
from typing import Any

from .._sheet import Sheet
from ..errors import BadValueError, Report
from ..limits import MEGABYTE, MOST_BYTES, MOST_UNPACKED_BYTES, check_unpacked
from ._text import decode, delimited, json_sheets, parse_json
from ._workbook import workbook_sheets


def _gunzip(content: bytes) -> bytes:
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise BadValueError(f"the gzip file is damaged: {error}") from None
    check_unpacked(len(content))
    return content


def load(content: bytes, encoding: str | None, report: Report) -> list[Sheet] | dict[str, Any]:
    """The file's sheets, or its JSON-stat document."""
    if len(content) > MOST_BYTES:
        raise BadValueError(f"it is larger than the limit of {MOST_BYTES // MEGABYTE} MB")
    if content.startswith(b"\x1f\x8b"):
        content = _gunzip(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadValueError("it is an old xls or a password-protected workbook; save it as xlsx")
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        sheets = workbook_sheets(content)
    else:
        text = decode(content, encoding, report)
        if re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text):
            document = parse_json(text)
            if isinstance(document, dict) and {"dimension", "value"} <= document.keys():
                return document
            sheets = json_sheets(document)
        else:
            sheets = [delimited(text)]
    sheets = [sheet for sheet in sheets if any(c != "" for row in sheet.rows for c in row)]
    if not sheets:
        raise BadValueError("the file is empty")
    return sheets
