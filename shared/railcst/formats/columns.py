"""The sender's word on what headings mean: `--columns FILE`, and the console's form."""

import re
from collections.abc import Iterable, Mapping

from railcst.method import FIGURES

from ._cells import load
from ._headings import dimension_of, meaning_of, terms_of
from ._sheet import Sheet, words
from .errors import BadValueError, InputError, Question, Remark, Report, quote
from .model import File
from .output import to_csv

SKIP = "skip"
ACCIDENT_TYPES = ("collisions", "derailments", "fires", "other_accidents")
MEANINGS = ("state", "year", "date", "indicator", "value", *FIGURES, *ACCIDENT_TYPES, SKIP)
UNITS = ("thousand", "million", "billion")
MOST_COLUMNS = 500
_THE_MEANINGS = "the meanings are"
READY_FILE = "save the lines below as a file, fill in the meanings, and give it as --columns FILE:"


def heading_key(heading: str) -> str:
    """Next year's file may differ in case, spacing and punctuation."""
    return words(re.sub("[%‰]", " percent ", heading))


def checked(columns: Mapping[str, str]) -> dict[str, str]:
    """By `heading_key`. Raises BadValueError at a meaning that is none."""
    if len(columns) > MOST_COLUMNS:
        raise BadValueError(f"--columns has more than the limit of {MOST_COLUMNS} headings")
    found: dict[str, str] = {}
    for heading, meaning in columns.items():
        # Part of a meaning will do, such as "killed" for a merged heading.
        terms = terms_of(meaning)
        if not (
            meaning == SKIP
            or dimension_of(meaning)
            or meaning_of(terms).figure
            or terms.is_understood
        ):
            raise BadValueError(
                f"--columns gives {quote(heading)} the unknown meaning {quote(meaning)}; "
                f"there are {', '.join(MEANINGS)}, and the units {', '.join(UNITS)}"
            )
        if found.setdefault(heading_key(heading), meaning) != meaning:
            raise BadValueError(f"--columns gives {quote(heading)} two meanings")
    return found


def with_unit(meaning: str, unit: str) -> str:
    return f"{meaning} ({unit})" if unit and meaning != SKIP else meaning


def is_for_the_command(problem: Remark) -> bool:
    """The console has a form in its place."""
    return problem.cause.startswith(_THE_MEANINGS)


def how_to_answer(file: str, questions: Iterable[Question], known: Mapping[str, str]) -> Remark:
    choices = f"{_THE_MEANINGS} {', '.join(MEANINGS)}; the units are {', '.join(UNITS)}"
    return Remark(file, "", f"{choices}\n{READY_FILE}\n{_ready_file(questions, known)}")


def _ready_file(questions: Iterable[Question], known: Mapping[str, str]) -> str:
    rows = [{"heading": heading, "meaning": meaning} for heading, meaning in known.items()]
    asked = (each for each in questions if each.heading not in known)
    rows += ({"heading": each.heading, "first_values": " / ".join(each.samples)} for each in asked)
    return to_csv(("heading", "meaning", "unit", "first_values"), rows).rstrip()


def read_columns(file: File) -> dict[str, str]:
    """A table with the columns heading, meaning and unit. A row with no meaning says nothing."""
    report, found = Report(file.name), dict[str, str]()
    with report.at(""):
        sheet = load(file.content, None, report)[0]
        header = [words(cell) for cell in sheet.rows[0]] if isinstance(sheet, Sheet) else []
        if not isinstance(sheet, Sheet) or not {"heading", "meaning"} <= set(header):
            raise BadValueError("expected a table whose first row is heading,meaning,unit")
        for number, row in enumerate(sheet.rows[1:], 1):
            cells = dict(zip(header, map(str, row), strict=False))
            heading, meaning, unit = (cells.get(n, "") for n in ("heading", "meaning", "unit"))
            with report.at(sheet.where(number)):
                if meaning:
                    meaning = with_unit(meaning, unit)
                    if found.setdefault(heading.removeprefix("'"), meaning) != meaning:
                        raise BadValueError(f"{quote(heading)} is given two meanings")
                    checked({heading: meaning})
    report.check()
    if not found:
        raise InputError([Remark(file.name, "", "no heading has its meaning filled in")])
    return found
