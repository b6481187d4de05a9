"""The blank form's headings in each language. The form and the reader both take them from here."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from railcst.text import local
from railcst.text.language import ENGLISH, is_english, languages, speaking
from railcst.text.translation import tr

from ._numbers import is_number
from ._sheet import Sheet, words
from ._tables.glossary import Glossary
from .columns import heading_key
from .definitions import DEFINITIONS

_ENGLISH_HEADING = re.compile(
    r"\b(states?|country|countries|geo|years?|time|value|unit|killed|injured|fatalities|nrv|cst)\b"
)
_FEWEST_HEADINGS = 3
"""The state, the year or date, and a figure."""


def heading(column: str) -> str:
    if is_english():
        return column
    name = local.term(column)
    return name[:1].upper() + name[1:]


def first_definition() -> str:
    """The first cell of the sheet of definitions, by which the reader knows that sheet."""
    return tr("How to fill it in")


def columns_in(language: str) -> dict[str, str]:
    """By the key of their headings."""
    with speaking(language):
        return {heading_key(heading(column)): column for column in DEFINITIONS}


def _header(sheet: Sheet) -> int | None:
    """The first wide row, if it could be a translated form's. Catalogues are slow to load."""
    for row in range(min(len(sheet.rows), 20)):
        cells = sheet.filled(row)
        if len(cells) >= _FEWEST_HEADINGS:
            is_english_row = any(_ENGLISH_HEADING.search(words(str(c)[:200])) for c in cells)
            return None if is_english_row or any(map(is_number, cells)) else row
    return None


def _known(sheet: Sheet, row: int, columns: Mapping[str, str]) -> dict[int, str]:
    keys = enumerate(heading_key(str(cell)[:200]) for cell in sheet.rows[row])
    return {index: columns[key] for index, key in keys if key in columns}


def _in_english(sheet: Sheet, glossary: Glossary) -> tuple[Sheet, str | None]:
    """Also the language that it was in."""
    row, others = _header(sheet), [each for each in languages() if each != ENGLISH]
    if row is None or not others:
        return sheet, None
    by_language = {each: _known(sheet, row, columns_in(each)) for each in others}
    language = max(others, key=lambda each: len(by_language[each]))
    if len(known := by_language[language]) < _FEWEST_HEADINGS:
        return sheet, None
    header = [
        cell if glossary.stated(str(cell)) else known.get(index, cell)
        for index, cell in enumerate(sheet.rows[row])
    ]
    return replace(sheet, rows=[*sheet.rows[:row], header, *sheet.rows[row + 1 :]]), language


def _is_definitions(sheet: Sheet, language: str) -> bool:
    with speaking(language):
        if not sheet.rows or sheet.rows[0][:1] != [first_definition()]:
            return False
    return not any(is_number(cell) for row in sheet.rows for cell in row)


def with_english_headings(sheets: Sequence[Sheet], glossary: Glossary) -> list[Sheet]:
    """What the sender says of a heading comes first. A form's definitions are left out."""
    found = [_in_english(sheet, glossary) for sheet in sheets]
    used = {ENGLISH, *(language for _, language in found if language)}
    tables = [each for each, _ in found if not any(_is_definitions(each, code) for code in used)]
    return tables or list(sheets)
