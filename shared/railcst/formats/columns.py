"""The sender's word on what headings mean: `--columns FILE`, and the console's form."""

import re
from collections.abc import Iterable, Mapping

from railcst.method import FIGURES
from railcst.text import quote, say

from ._cells import load
from ._headings import dimension_of, meaning_of, terms_of
from ._sheet import Sheet, words
from .errors import BadValueError, InputError, Question, Remark, Report
from .model import File
from .output import to_csv

SKIP = "skip"
PARTS = "parts"
"""Of a column that sorts rows: those of one state and year add up."""
ACCIDENT_TYPES = ("collisions", "derailments", "fires", "other_accidents")
MEANINGS = ("state", "year", "date", "indicator", "value", *FIGURES, *ACCIDENT_TYPES, PARTS, SKIP)
UNITS = ("thousand", "million", "billion")
MOST_COLUMNS = 500
READY_FILE_HEADER = "heading,meaning,unit,first_values"
"""The first line of the file that a refusal offers for filling in."""


def heading_key(heading: str) -> str:
    """Next year's file may differ in case, spacing and punctuation."""
    return words(re.sub("[%‰]", " percent ", heading))


def checked(columns: Mapping[str, str]) -> dict[str, str]:
    """By `heading_key`. Raises BadValueError at a meaning that is none."""
    if len(columns) > MOST_COLUMNS:
        raise BadValueError(say("formats.too_many_headings", most=MOST_COLUMNS))
    found: dict[str, str] = {}
    for heading, meaning in columns.items():
        # Part of a meaning will do, such as "killed" for a merged heading.
        terms = terms_of(meaning)
        is_known = dimension_of(meaning) or meaning_of(terms).figure or terms.is_understood
        if meaning not in (SKIP, PARTS) and not is_known:
            raise BadValueError(
                say(
                    "formats.unknown_meaning",
                    heading=quote(heading),
                    meaning=quote(meaning),
                    meanings=MEANINGS,
                    units=UNITS,
                )
            )
        if found.setdefault(heading_key(heading), meaning) != meaning:
            raise BadValueError(say("formats.option_has_two_meanings", heading=quote(heading)))
    return found


def with_unit(meaning: str, unit: str) -> str:
    return f"{meaning} ({unit})" if unit and meaning not in (SKIP, PARTS) else meaning


def is_for_the_command(problem: Remark) -> bool:
    """The console has a form in its place."""
    return problem.code == "formats.how_to_answer"


def how_to_answer(file: str, questions: Iterable[Question], known: Mapping[str, str]) -> Remark:
    lines = _ready_file(questions, known)
    return Remark(
        file, "", say("formats.how_to_answer", meanings=MEANINGS, units=UNITS, lines=lines)
    )


def _ready_file(questions: Iterable[Question], known: Mapping[str, str]) -> str:
    rows = [{"heading": heading, "meaning": meaning} for heading, meaning in known.items()]
    asked = (each for each in questions if each.heading not in known)
    rows += ({"heading": each.heading, "first_values": " / ".join(each.samples)} for each in asked)
    return to_csv(READY_FILE_HEADER.split(","), rows).rstrip()


def read_columns(file: File) -> dict[str, str]:
    """A table with the columns heading, meaning and unit. A row with no meaning says nothing."""
    report, found = Report(file.name), dict[str, str]()
    with report.at(""):
        sheet = load(file.content, None, report)[0]
        header = [words(cell) for cell in sheet.rows[0]] if isinstance(sheet, Sheet) else []
        if not isinstance(sheet, Sheet) or not {"heading", "meaning"} <= set(header):
            raise BadValueError(say("formats.not_a_columns_file"))
        for number, row in enumerate(sheet.rows[1:], 1):
            cells = dict(zip(header, map(str, row), strict=False))
            heading, meaning, unit = (cells.get(n, "") for n in ("heading", "meaning", "unit"))
            with report.at(sheet.where(number)):
                if meaning:
                    meaning = with_unit(meaning, unit)
                    if found.setdefault(heading.removeprefix("'"), meaning) != meaning:
                        raise BadValueError(say("formats.two_meanings", heading=quote(heading)))
                    checked({heading: meaning})
    report.check()
    if not found:
        raise InputError([Remark(file.name, "", say("formats.no_meanings"))])
    return found
