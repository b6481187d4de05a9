"""The Official Journal's tables of NRVs and CSTs, and tables like them.

We have not seen the real page, so no place is fixed. Each value takes its state, its unit and its
scale from its row, its column or its title, and the file is refused if one is in doubt.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from railcst.method import UNION, Target
from railcst.method.states import NO_RAILWAY
from railcst.text import quote, say

from .._headings import dimension_of
from .._numbers import Numbers, find_year, is_missing
from .._sheet import Sheet
from .._states import read_state_cell
from .._tables import notes
from .._tables.glossary import Glossary
from .._tables.table import skip_numbers
from .._tables.targets import TargetRow
from ..columns import SKIP
from ..errors import BadValueError, Report
from ..limits import check_records
from ..model import ReadOptions
from . import labels
from .checks import check_usual, checked_name, details_of, stated_years
from .layout import Part, parts_of
from .powers import one_scale, read_value, scales_in, split_power

_YEARS = ("base_from", "base_to", "applies_from")


def _is_our_own(sheet: Sheet, glossary: Glossary) -> bool:
    for row in range(min(len(sheet.rows), 100)):
        found = (glossary.dimension(cell) for cell in sheet.filled(row)[:50])
        roles = {each[0] for each in found if each}
        if len(roles) > 2 and (roles & {*_YEARS} or roles >= {"state", "unit", "value"}):
            return True
    return False


def _around(sheet: Sheet) -> list[str]:
    """The text outside the cells. It may give a scale, but is too far away to give a unit."""
    return [text[:300] for _, text in reversed(sheet.loose_text[-30:])]


def is_like_the_journal(sheet: Sheet, options: ReadOptions) -> bool:
    if sheet.is_json or _is_our_own(sheet, Glossary(options.columns)):
        return False
    cells = (str(cell)[:300] for row in sheet.rows[:500] for cell in row[:50] if cell != "")
    if any(map(labels.speaks_of_targets, (sheet.name, *_around(sheet), *cells))):
        return True
    tops = (row[1:50] for row in sheet.rows[:10] if row and dimension_of(row[0]))
    return any(row and all(map(labels.bare_code, row)) for row in tops)


@dataclass(frozen=True)
class _Value:
    """A cell, with all the text that bears on it."""

    part: Part
    row: int
    column: int
    row_labels: list[str]
    headings: list[str]

    @property
    def own(self) -> list[str]:
        return [*self.headings, *self.row_labels]

    @property
    def titles(self) -> list[str]:
        sheet = self.part.sheet
        return [*self.part.titles, sheet.name]

    @property
    def where(self) -> str:
        return self.part.sheet.where(self.row, self.column, " ".join(self.headings)[:60])

    @property
    def is_named_by_row(self) -> bool:
        return any(map(labels.named_codes, self.row_labels))

    def holder(self) -> str:
        named = {labels.holder_in(text): text for text in self.own if labels.holder_in(text)}
        is_cst = any(map(labels.speaks_of_csts, self.headings or self.row_labels))
        is_cst |= any(labels.speaks_of_csts(t) and labels.named_codes(t) for t in self.row_labels)
        label = self.row_labels[0]
        is_of_a_unit = labels.units_in([label], ()) or self.is_named_by_row
        if not (is_of_a_unit or any(map(labels.holder_in, self.row_labels))):
            raise BadValueError(say("formats.unknown_state", text=quote(label)))
        if is_cst and not any(map(labels.speaks_of_nrvs, self.headings)):
            return UNION
        if len(named) == 1:
            return UNION if UNION in named else read_state_cell(min(named.values()))
        for title in () if named else self.titles:
            if labels.holder_in(title) not in (None, UNION):
                return read_state_cell(title)
            if labels.speaks_of_nrvs(" ".join((title, *self.own))):
                break
            if labels.speaks_of_csts(title):
                return UNION
        raise BadValueError(say("formats.target_of_whom"))

    def unit(self) -> str:
        found = labels.units_in(self.own, self.titles)
        if len(found) != 1:
            raise BadValueError(say("formats.target_of_which_unit"))
        return min(found)

    def footnote(self) -> str:
        """Of the value itself or of its state. A heading's footnote only explains the unit."""
        cell = str(self.part.sheet.shown(self.row, self.column))
        marks = {mark for text in (cell, *self.row_labels) for mark in notes.marks_on(text[:300])}
        return " ".join(text for text in self.part.footnotes if notes.footnote_mark(text) in marks)

    def scale(self) -> Fraction | None:
        own = self.own
        if not scales_in(own):
            own = [*own, *self.part.shared_headings]
        comment = self.part.sheet.comments.get((self.row, self.column), "")
        return one_scale(
            [*own, comment], [*self.titles, *self.part.footnotes, *_around(self.part.sheet)]
        )


def _values(part: Part, glossary: Glossary, report: Report) -> Iterator[_Value]:
    sheet, unknown = part.sheet, set[int]()
    for row in part.rows:
        texts, columns = part.split(row)
        if glossary.stated(texts[0]) == SKIP:
            skip_numbers(sheet, row, say("formats.target_skipped"), report)
            continue
        for column in columns:
            value = _Value(part, row, column, texts, part.headings(column))
            said = (glossary.stated(text) for text in value.headings)
            if SKIP in said or any(map(find_year, value.headings)):
                reason = say("formats.target_skipped")
                report.note(sheet.where(part.header[-1], column), reason)
                report.skip(sheet.reference(row, column), sheet.shown(row, column), reason)
            elif (
                (value.is_named_by_row and len(columns) == 1)
                or (value.headings and all(map(labels.heads_values, value.headings)))
                or (not part.header and len(columns) == 1)
            ):
                yield value
            elif column not in unknown and not is_missing(sheet.shown(row, column)):
                unknown.add(column)
                heading = " ".join(value.headings)
                code = "formats.target_heading" if heading else "formats.target_without_heading"
                report.problem(value.where, say(code, text=quote(heading)))


def _target(value: _Value, numbers: Numbers) -> Target | None:
    cell = value.part.sheet.shown(value.row, value.column)
    if is_missing(cell) and labels.holder_in(value.row_labels[0]) in NO_RAILWAY:
        return None
    state, unit = value.holder(), value.unit()
    number = read_value(numbers, cell, None if is_missing(cell) else value.scale(), value.where)
    basis = "missing_data" if number is None else "adopted"
    return Target(state, unit, number, basis, value.footnote()[:300])


def read_journal(sheets: Sequence[Sheet], options: ReadOptions, report: Report) -> list[TargetRow]:
    """The tables of one file make one set, and share their decimal mark."""
    glossary, details, values = Glossary(options.columns), details_of(options), list[_Value]()
    for part in (part for sheet in sheets for part in parts_of(sheet)):
        for value in _values(part, glossary, report):
            values.append(value)
            check_records(len(values))
    if not values:
        return []
    stated = stated_years(details)
    if len(stated) < len(_YEARS):
        raise BadValueError(say("formats.set_not_described"))
    first, last, start = years = [stated[name] for name in _YEARS]
    name = checked_name(details.set_name or "", years)
    digits = (split_power(each.part.sheet.shown(each.row, each.column))[0] for each in values)
    numbers = Numbers(sheets[0], ((each, None, 1) for each in digits), options.decimal, report)
    found = []
    for value in values:
        with report.at(value.where):
            if target := _target(value, numbers):
                check_usual(target, details, value.where, report)
                if target.source:
                    report.note(
                        value.where, say("formats.target_footnote", text=quote(target.source))
                    )
                in_words = value.part.sheet.row_in_words(value.row)
                found.append(TargetRow(value.where, in_words, name, (first, last), start, target))
    return found
