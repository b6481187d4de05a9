"""The form in which a sender says what headings mean."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from railcst.formats.columns import MEANINGS, UNITS, heading_key, with_unit
from railcst.formats.errors import Question


@dataclass(frozen=True)
class Row:
    heading: str
    samples: tuple[str, ...] = ()
    meaning: str = ""
    unit: str = ""


@dataclass(frozen=True)
class ColumnsForm:
    rows: list[Row]
    is_open: bool
    kept: dict[str, str]
    """The other fields of the upload."""
    meanings: tuple[str, ...] = MEANINGS
    units: tuple[str, ...] = UNITS


def rows_of(questions: Iterable[Question], columns: Mapping[str, str]) -> list[Row]:
    """What is not understood comes first. What was said before can be changed."""
    asked = {each.heading: Row(each.heading, each.samples) for each in questions}
    for heading, said in columns.items():
        meaning, _, unit = said.rstrip(")").partition(" (")
        samples = asked[heading].samples if heading in asked else ()
        asked[heading] = Row(heading, samples, meaning, unit)
    return list(asked.values())


def as_fields(columns: Mapping[str, str]) -> dict[str, str]:
    fields: dict[str, str] = {}
    for number, (heading, meaning) in enumerate(columns.items()):
        fields |= {f"heading.{number}": heading, f"meaning.{number}": meaning}
    return fields


def from_fields(values: Mapping[str, str]) -> dict[str, str]:
    numbers = (name.partition(".")[2] for name in values if re.fullmatch(r"heading\.\d+", name))
    return {
        values[f"heading.{n}"]: with_unit(meaning, values.get(f"unit.{n}", ""))
        for n in numbers
        if (meaning := values.get(f"meaning.{n}"))
    }


def only_answers(values: Mapping[str, str]) -> dict[str, str]:
    return {k: v for k, v in values.items() if re.fullmatch(r"(heading|meaning|unit)\.\d+", k)}


def form_of(questions: Sequence[Question], values: Mapping[str, str]) -> ColumnsForm:
    answers = only_answers(values)
    kept = {name: value for name, value in values.items() if name not in answers}
    return ColumnsForm(rows_of(questions, from_fields(values)), bool(questions), kept)


def still_said(remembered: Mapping[str, str], columns: Mapping[str, str]) -> dict[str, str]:
    """The remembered answers that the sender has not changed."""
    earlier = {(heading_key(heading), meaning) for heading, meaning in remembered.items()}
    return {h: meaning for h, meaning in columns.items() if (heading_key(h), meaning) in earlier}
