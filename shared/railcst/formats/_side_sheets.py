"""Sheets that go with a workbook's tables without being one: examples and notes."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ._numbers import find_year, is_number
from ._sheet import Sheet, words
from ._tables.blocks import find_blocks
from ._tables.glossary import Glossary
from .limits import check_extent

_EXAMPLE = re.compile(
    r"\b(examples?|samples?|specimen|dummy|demo|exemples?|\w*beispiel\w*|muster|esempio?|ejemplos?"
    r"|exemplos?|exemplu|voorbeeld\w*|eksempel|exempel|esimerkki|naide|piemers|pavyzdys"
    r"|przyk[lł]ad\w*|priklad|vzor|pelda|minta|primer|primjer|пример|παραδειγμα|ezempju|sampla)\b"
)
_NOTES = re.compile(
    r"\b(notes?|footnotes|read ?me|remarks|comments|legend|instructions|metadata|remarques"
    r"|hinweise|anmerkungen|erlauterungen|notas|uwagi|poznamky|toelichting)\b"
)
_LONGEST_NOTES = 500


def is_example(sheet: Sheet) -> bool:
    """By its name, or by a first line that begins with the word."""
    if sheet.delimiter or sheet.is_json:
        return False
    first = next(filter(None, map(sheet.filled, range(len(sheet.rows)))), [])
    is_titled = len(first) == 1 and _EXAMPLE.match(words(str(first[0])[:200]))
    return bool(is_titled or _EXAMPLE.search(words(sheet.name.rpartition("/")[2])))


def _is_notes(sheet: Sheet, glossary: Glossary) -> bool:
    if sheet.is_json or len(sheet.rows) > _LONGEST_NOTES:
        return False
    has_figures = any(is_number(c) and not find_year(c) for row in sheet.rows for c in row[1:])
    if _NOTES.search(words(sheet.name)) and not has_figures:
        return True
    return not has_figures and not find_blocks(sheet, glossary)


def _lines(sheet: Sheet) -> list[tuple[str, str]]:
    rows = (row for row in range(len(sheet.rows)) if sheet.filled(row))
    return [(sheet.where(row), " ".join(map(str, sheet.filled(row)))) for row in rows]


def with_notes(sheets: Sequence[Sheet], glossary: Glossary) -> list[Sheet]:
    """What a sheet of notes says becomes loose text of each other sheet."""
    if len(sheets) < 2:
        return list(sheets)
    are_notes = [_is_notes(sheet, glossary) for sheet in sheets]
    text: list[tuple[str, str]] = []
    for sheet, is_notes in zip(sheets, are_notes, strict=True):
        # A form's definitions say what the law counts, and not what these numbers are.
        if is_notes and words(sheet.name.rpartition("/")[2]) != "definitions":
            text += _lines(sheet) + sheet.loose_text
    check_extent(0, len(text) * len(sheets))
    return [
        sheet if is_notes else replace(sheet, loose_text=sheet.loose_text + text)
        for sheet, is_notes in zip(sheets, are_notes, strict=True)
    ]
