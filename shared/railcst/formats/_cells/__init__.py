"""From a file's bytes to its cells. The format is told from the content."""

import gzip
import io
import re
import zipfile
import zlib
from dataclasses import dataclass, replace
from typing import Any

from .._sheet import Sheet
from ..errors import BadValueError, Report, quote
from ..limits import (
    MEGABYTE,
    MOST_BYTES,
    MOST_FILES,
    MOST_UNPACKED_BYTES,
    check_extent,
    check_unpacked,
)
from .text import decode, delimited, json_sheets, parse_json, split_single_column
from .workbook import OLD_WORKBOOK, is_workbook, workbook_sheets


@dataclass(frozen=True)
class Document:
    """Statistics that are no table: JSON-stat, or the text of SDMX-ML."""

    content: dict[str, Any] | str


Loaded = list[Sheet | Document]


@dataclass
class _Unpacked:
    """What has come out of one file so far, however it was packed."""

    size: int = 0
    in_archive: bool = False

    def add(self, size: int) -> None:
        self.size += size
        check_unpacked(self.size)


def _gunzip(content: bytes) -> bytes:
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise BadValueError(f"the gzip file is damaged: {error}") from None
    return content


def _json(document: Any) -> Loaded:
    if not isinstance(document, dict):
        return [*json_sheets(document)]
    if "error" in document or "warning" in document:
        said = re.findall(r"'label': '(.*?)'", str(document)[:2000]) or [str(document)]
        raise BadValueError(f"it is a server's message, and holds no data: {quote(said[0])}")
    # JSON-stat 1 keeps each data set under its name.
    for name, each in (("", document), *document.items()):
        if isinstance(each, dict) and {"dimension", "value"} <= each.keys():
            named = {"extension": {"id": name}} if re.fullmatch(r"[a-z0-9]+_\w+", name) else {}
            return [Document(named | each)]
    return [*json_sheets(document)]


def _text(text: str) -> Loaded:
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text):
        return _json(parse_json(text))
    if re.match(r"(?i)\s*<(!doctype html|html|head|body)", text):
        raise BadValueError("it is a web page; download the data themselves, or save them as xlsx")
    return [Document(text) if re.match(r"\s*<[?\w]", text) else delimited(text)]


def _archive(
    archive: zipfile.ZipFile, encoding: str | None, report: Report, unpacked: _Unpacked
) -> Loaded:
    """Its files count as the sheets of one."""
    hidden = r"(^|/)(__MACOSX|\.|~\$)"
    members = [
        m for m in archive.infolist() if not m.is_dir() and not re.search(hidden, m.filename)
    ]
    if len(members) > MOST_FILES:
        raise BadValueError(f"it holds more than the limit of {MOST_FILES} files")
    found, unpacked.in_archive = Loaded(), True
    for member in members:
        name = member.filename.rpartition("/")[2][-100:]
        if re.search(r"(?i)\.(pdf|docx?|odt|pptx?|png|jpe?g|html?|md)$", name):
            report.note(quote(name), "is no table, and is skipped")
            continue
        try:
            loaded = _load(archive.read(member), encoding, report, unpacked)
        except BadValueError as error:
            raise BadValueError(f"{quote(name)}: {error}") from None
        found += (
            replace(each, name=f"{name}/{each.name}".rstrip("/"))
            if isinstance(each, Sheet)
            else each
            for each in loaded
        )
        rows = [row for each in found if isinstance(each, Sheet) for row in each.rows]
        check_extent(len(rows), sum(map(len, rows)))
    return found


def _zipped(content: bytes, encoding: str | None, report: Report, unpacked: _Unpacked) -> Loaded:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        unpacked.add(sum(member.file_size for member in archive.infolist()))
        if archive.testzip():  # Also proves that the stated sizes are true.
            raise zipfile.BadZipFile("a checksum does not match")
    except BadValueError:
        raise
    except Exception as error:  # zipfile raises all kinds.
        raise BadValueError(f"the workbook or archive is damaged: {str(error)[:200]}") from None
    if is_workbook(archive):
        return [*workbook_sheets(content, archive)]
    if unpacked.in_archive:
        raise BadValueError("it is an archive within an archive; unpack it first")
    return _archive(archive, encoding, report, unpacked)


def _load(content: bytes, encoding: str | None, report: Report, unpacked: _Unpacked) -> Loaded:
    if content.startswith(b"\x1f\x8b"):
        content = _gunzip(content)
        unpacked.add(len(content))
    if content.startswith(OLD_WORKBOOK):
        return [*workbook_sheets(content, None)]
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zipped(content, encoding, report, unpacked)
    return _text(decode(content, encoding, report))


def load(content: bytes, encoding: str | None, report: Report) -> Loaded:
    if len(content) > MOST_BYTES:
        raise BadValueError(f"it is larger than the limit of {MOST_BYTES // MEGABYTE} MB")
    found = Loaded()
    for each in _load(content, encoding, report, _Unpacked()):
        if isinstance(each, Document):
            found.append(each)
        elif any(cell != "" for row in each.rows for cell in row):
            found.append(split_single_column(each))
    if not found:
        raise BadValueError("the file is empty")
    return found
