"""From a file's bytes to its cells. The format is told from the content."""

import gzip
import io
import re
import zipfile
import zlib
from dataclasses import dataclass, replace
from typing import Any

from railcst.text import quote, say

from .._sheet import Sheet
from ..errors import BadValueError, Report, verbatim
from ..limits import (
    MEGABYTE,
    MOST_BYTES,
    MOST_FILES,
    MOST_UNPACKED_BYTES,
    check_extent,
    check_unpacked,
)
from .other_formats import refuse_by_beginning, refuse_by_members
from .text import decode, delimited, json_sheets, parse_json, split_single_column

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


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
        return gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise BadValueError(say("formats.damaged_gzip", detail=verbatim(error))) from None


def _json(document: Any) -> Loaded:
    if not isinstance(document, dict):
        return [*json_sheets(document)]
    if "error" in document or "warning" in document:
        said = re.findall(r"'label': '(.*?)'", str(document)[:2000]) or [str(document)]
        raise BadValueError(say("formats.server_message", text=quote(said[0])))
    # JSON-stat 1 keeps each data set under its name.
    for name, each in (("", document), *document.items()):
        if isinstance(each, dict) and {"dimension", "value"} <= each.keys():
            named = {"extension": {"id": name}} if re.fullmatch(r"[a-z0-9]+_\w+", name) else {}
            return [Document(named | each)]
    return [*json_sheets(document)]


def _text(text: str, report: Report) -> Loaded:
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text):
        return _json(parse_json(text))
    # Each reader is loaded late, so that a CSV file does not wait for it.
    if re.match(r"\s*<", text):
        from .web_page import is_web_page, page_sheets

        if is_web_page(text):
            return [*page_sheets(text, report)]
    if "|" in text:
        from .markdown import has_pipe_table, pipe_sheet

        if has_pipe_table(text):
            return [pipe_sheet(text, report)]
    return [Document(text) if re.match(r"\s*<[?\w]", text) else delimited(text)]


def _archive(
    archive: zipfile.ZipFile, encoding: str | None, report: Report, unpacked: _Unpacked
) -> Loaded:
    """Its files count as the sheets of one."""
    hidden = r"(^|/)(__MACOSX|\.|~\$)"
    files = (each for each in archive.infolist() if not each.is_dir())
    members = [each for each in files if not re.search(hidden, each.filename)]
    if len(members) > MOST_FILES:
        raise BadValueError(say("formats.too_many_members", most=MOST_FILES))
    found, unpacked.in_archive = Loaded(), True
    # Beside data files, a document is taken for a covering letter.
    skipped = r"(?i)\.(pdf|docx?|odt|pptx?|png|jpe?g|html?|md)$"
    if all(re.search(skipped, each.filename) for each in members):
        skipped = r"(?i)\.(pdf|doc|odt|pptx?|png|jpe?g)$"
    for member in members:
        name = member.filename.rpartition("/")[2][-100:]
        if re.search(skipped, name):
            report.note(repr(name), say("formats.member_skipped"))
            continue
        try:
            loaded = _load(archive.read(member), encoding, report, unpacked)
        except BadValueError as error:
            raise BadValueError(say("formats.in_member", name=quote(name), problem=error)) from None
        for each in loaded:
            if isinstance(each, Sheet):
                each = replace(each, name=f"{name}/{each.name}".rstrip("/"))
            found.append(each)
        rows = [row for each in found if isinstance(each, Sheet) for row in each.rows]
        check_extent(len(rows), sum(map(len, rows)))
    return found


def _zipped(content: bytes, encoding: str | None, report: Report, unpacked: _Unpacked) -> Loaded:
    from .word import DOCUMENT, word_sheets
    from .workbook import is_workbook, workbook_sheets

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        unpacked.add(sum(member.file_size for member in archive.infolist()))
        if archive.testzip():  # Also proves that the stated sizes are true.
            raise BadValueError(say("formats.wrong_checksum"))
    except BadValueError:
        raise
    except Exception as error:  # zipfile raises all kinds.
        raise BadValueError(say("formats.damaged_archive", detail=verbatim(error))) from None
    refuse_by_members(archive)
    if DOCUMENT in archive.namelist():
        return [*word_sheets(archive, report)]
    if is_workbook(archive):
        return [*workbook_sheets(content, archive, report)]
    if unpacked.in_archive:
        raise BadValueError(say("formats.nested_archive"))
    return _archive(archive, encoding, report, unpacked)


def _load(content: bytes, encoding: str | None, report: Report, unpacked: _Unpacked) -> Loaded:
    if content.startswith(b"\x1f\x8b"):
        content = _gunzip(content)
        unpacked.add(len(content))
    if content.startswith(_OLD_WORKBOOK):
        from .workbook import workbook_sheets

        return [*workbook_sheets(content, None, report)]
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zipped(content, encoding, report, unpacked)
    refuse_by_beginning(content)
    return _text(decode(content, encoding, report), report)


def load(content: bytes, encoding: str | None, report: Report) -> Loaded:
    if len(content) > MOST_BYTES:
        raise BadValueError(say("formats.file_too_large", megabytes=MOST_BYTES // MEGABYTE))
    found = Loaded()
    boxes: list[tuple[str, str]] = []
    for each in _load(content, encoding, report, _Unpacked()):
        if isinstance(each, Document):
            found.append(each)
        elif any(cell != "" for row in each.rows for cell in row):
            found.append(split_single_column(each))
        elif not each.hidden:  # A sheet of notes may hold nothing but a text box.
            boxes += each.loose_text
    check_extent(0, len(boxes) * len(found))
    for sheet in (each for each in found if isinstance(each, Sheet)):
        sheet.loose_text.extend(boxes)
    if not found:
        raise BadValueError(say("formats.empty_file"))
    return found
