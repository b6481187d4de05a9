"""Formats that we do not read, each named with how to save it as one that we do."""

import re
import zipfile

from railcst.text import say

from ..errors import BadValueError

# How a file begins, the format's name, and the kind of advice that fits.
_BEGINNINGS = (
    (rb"\s*%PDF", "PDF", "print"),
    (rb"%!PS", "PostScript", "print"),
    (rb"\x89PNG", "PNG", "image"),
    (rb"\xff\xd8\xff", "JPEG", "image"),
    (rb"GIF8[79]a", "GIF", "image"),
    (rb"II\*\x00|MM\x00\*", "TIFF", "image"),
    (rb"BM.{4}\x00{4}", "BMP", "image"),
    (rb"RIFF.{4}WEBP", "WebP", "image"),
    (rb".{4}ftyp(hei|mif|avif)", "HEIF", "image"),
    (rb"(<\?xml[^>]*>\s*)?<svg", "SVG", "image"),
    (rb"\{\\rtf", "RTF", "document"),
    (rb"<\?xml.*progid=.Word\.Document", "Word XML", "document"),
    (rb"<\?xml.*<(\w+:)?Workbook\b.*office:spreadsheet", "Excel 2003 XML", "data"),
    (rb"<\?xml.*<office:document\b", "flat OpenDocument", "data"),
    (rb'(CHARSET|AXIS-VERSION|CODEPAGE|MATRIX|DECIMALS)=("[^"]*"|\d+);', "PC-Axis (px)", "data"),
    (rb"PAR1", "Parquet", "data"),
    (rb"ARROW1|FEA1", "Arrow", "data"),
    (rb"\$FL[23]", "SPSS", "data"),
    (rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\x00", "Stata", "data"),
    (rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}", "SAS", "data"),
    (rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]", "R", "data"),
    (rb"SQLite format 3", "SQLite", "data"),
    (rb".{4}Standard (Jet|ACE) DB", "Access", "data"),
    (rb"\x89HDF", "HDF5", "data"),
    (rb"ID;P", "SYLK", "data"),
    (rb"7z\xbc\xaf", "7z", "archive"),
    (rb"Rar!\x1a", "RAR", "archive"),
    (rb"BZh\d1AY", "bzip2", "archive"),
    (rb"\xfd7zXZ", "xz", "archive"),
    (rb"\x28\xb5\x2f\xfd", "Zstandard", "archive"),
    (rb".{257}ustar[\x00 ]", "tar", "archive"),
    (
        rb"(?i)(?=[\w-]+: |From )(.*\n)?(MIME-Version: 1|Message-ID: <|Received: from)",
        "MIME",
        "mail",
    ),
)
# Old Office files name their streams in UTF-16.
_STREAMS = (
    ("__substg1.0_", "Outlook (msg)", "mail"),
    ("WordDocument", "Word 97-2003 (doc)", "document"),
    ("PowerPoint Document", "PowerPoint 97-2003 (ppt)", "slides"),
)
_MEMBERS = (
    ("ppt/presentation.xml", "PowerPoint (pptx)", "slides"),
    ("xl/workbook.bin", "binary Excel (xlsb)", "data"),
    ("Index/Document.iwa", "Apple Numbers or Pages", "data"),
    ("Index.zip", "Apple Numbers or Pages", "data"),
)
_OPEN_DOCUMENTS = (
    (b"opendocument.text", "OpenDocument text (odt)", "document"),
    (b"opendocument.presentation", "OpenDocument presentation (odp)", "slides"),
)


def _refusal(name: str, kind: str) -> BadValueError:
    return BadValueError(say(f"formats.unread_{kind}", format=name))


def refuse_by_beginning(content: bytes) -> None:
    start = content[:2000].removeprefix(b"\xef\xbb\xbf")
    for pattern, name, kind in _BEGINNINGS:
        if re.match(pattern, start, re.DOTALL):
            raise _refusal(name, kind)


def refuse_old_office(content: bytes) -> None:
    """For a file that did not open as a workbook. A workbook may have a document embedded."""
    for stream, name, kind in _STREAMS:
        if stream.encode("utf-16-le") in content:
            raise _refusal(name, kind)


def refuse_by_members(archive: zipfile.ZipFile) -> None:
    members = archive.namelist()
    for member, name, kind in _MEMBERS:
        if member in members:
            raise _refusal(name, kind)
    stated = archive.read("mimetype") if "mimetype" in members else b""
    for part, name, kind in _OPEN_DOCUMENTS:
        if part in stated:
            raise _refusal(name, kind)
