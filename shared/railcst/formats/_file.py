"""One file: telling what each of its sheets is, and reading it as that."""

from collections.abc import Iterator, Sequence
from functools import reduce

from railcst.text import Message, listing, quote, say

from ._cells import Document, load
from ._merge import within_limit
from ._sheet import Sheet
from ._side_sheets import is_example, with_notes
from ._states import state_in
from ._statistics.cubes import Cube, find_cubes
from ._statistics.era import era_header, read_era_sheet
from ._statistics.eurostat import read_cubes
from ._tables.accidents import read_accidents_table
from ._tables.blocks import find_blocks, holds_number
from ._tables.glossary import Glossary
from ._tables.returns import NoFiguresError, read_returns_table
from ._tables.table import Table, skip_numbers
from ._tables.targets import TargetRow, gather_sets, read_target_rows, with_plain_scale
from ._targets.checks import check_agreement, details_of
from ._targets.journal import is_like_the_journal, read_journal
from ._translated import with_english_headings
from .errors import BadValueError, Report
from .model import ACCIDENTS, RETURNS, TARGETS, AccidentRow, Contents, File, Placed, ReadOptions

_FRONT_MATTER = ("Summary", "Structure", "Sommaire", "Übersicht", "Struktur")
"""The Data Browser's own sheets, which hold no figures."""


def _skip(sheet: Sheet, rows: Sequence[int], reason: Message, report: Report) -> None:
    whole = len(rows) == len(sheet.rows) or not rows
    report.note(f"sheet {sheet.name!r}" if whole else sheet.where(rows[0]), reason)
    for row in rows:
        skip_numbers(sheet, row, reason, report)


def _skip_sheet(sheet: Sheet, reason: Message, report: Report) -> None:
    _skip(sheet, range(len(sheet.rows)), reason, report)


def _in_words(kinds: Sequence[str], joint: str = "formats.either") -> Message:
    names = [say(f"formats.kind_{kind}") for kind in kinds]
    return reduce(lambda first, second: say(joint, first=first, second=second), names)


def _as_targets(sheet: Sheet, glossary: Glossary) -> Sheet:
    """Only in a table of targets is "per billion km" a scale. Elsewhere it makes a rate."""
    plain = with_plain_scale(sheet)
    if plain.rows[:100] == sheet.rows[:100]:
        return sheet
    kinds = (Table(plain, block, glossary).kind for block in find_blocks(plain, glossary))
    return plain if TARGETS in kinds else sheet


class _Tables:
    """What people's own tables in one file give."""

    def __init__(self, kinds: Sequence[str], options: ReadOptions, report: Report) -> None:
        self._kinds, self._options, self._report = kinds, options, report
        self.placed: list[Placed] = []
        self.accidents: list[AccidentRow] = []
        self.targets: list[TargetRow] = []
        self._other_kinds: set[str] = set()
        self._without_figures: list[str] = []
        self._without_header: list[str] = []
        self._has_table = False

    def read(self, sheet: Sheet) -> None:
        glossary, report = Glossary(self._options.columns), self._report
        wanted = _in_words(self._kinds)
        not_wanted = say("formats.skipped_other_kind", wanted=wanted)
        if TARGETS in self._kinds:
            sheet = _as_targets(sheet, glossary)
        blocks = find_blocks(sheet, glossary)
        if not blocks:
            first = next(row for row in range(len(sheet.rows)) if sheet.filled(row))
            cells = listing(map(quote, sheet.filled(first)), 6)
            cause = say("formats.no_header", place=sheet.row_in_words(first), cells=cells)
            self._without_header.append(cause)
            _skip_sheet(sheet, not_wanted, report)
        earlier = None
        for table in (Table(sheet, block, glossary) for block in blocks):
            rows = range(table.block.titles.start, table.block.body.stop)
            if table.kind not in self._kinds:
                self._other_kinds.add(table.kind)
                _skip(sheet, rows, not_wanted, report)
                continue
            try:
                self._read_table(table)
                earlier = table
            except NoFiguresError as error:
                self._without_figures.append(str(error))
                self._check_it_is_no_continuation(table, earlier)
                _skip(sheet, rows, say("formats.skipped_unknown", wanted=wanted), report)

    def _check_it_is_no_continuation(self, table: Table, earlier: Table | None) -> None:
        """A row of text may be a new header, or only a remark between two rows of data."""
        if earlier is None or any(each.role for each in table.columns):
            return
        if any(holds_number(cell) for row in table.block.body for cell in table.sheet.rows[row]):
            cause = say("formats.header_or_remark", header=table.header_cells())
            self._report.problem(table.header_where, cause)

    def _read_table(self, table: Table) -> None:
        options, report = self._options, self._report
        if table.kind == RETURNS:
            self.placed += within_limit(read_returns_table(table, options, report))
        elif table.kind == ACCIDENTS:
            self.accidents += read_accidents_table(table, options, report)
        else:
            self.targets += read_target_rows(table, options, report)
        self._has_table = True

    def why_empty(self) -> str:
        if self._has_table:
            return say("formats.empty_table")
        failures = self._without_figures or self._without_header
        if failures and self._other_kinds <= {RETURNS}:
            return failures[0]
        if not self._other_kinds:  # It speaks of targets, as the Journal does, but gives none.
            return say("formats.no_targets_found")
        held = _in_words(sorted(self._other_kinds), "formats.both")
        return say("formats.other_kind", held=held, wanted=_in_words(self._kinds))


def _outside(sheet: Sheet, cubes: Sequence[Cube], report: Report) -> None:
    """Numbers above or below Eurostat's tables. Those of a state would be figures that we miss."""
    taken = {row for cube in cubes for row in cube.rows}
    for row in (each for each in range(len(sheet.rows)) if each not in taken):
        cells = sheet.rows[row]
        if row > min(taken) and any(map(holds_number, cells[1:])) and state_in(cells[0]):
            report.problem(sheet.where(row), say("formats.figures_outside"))
        skip_numbers(sheet, row, say("formats.skipped_outside"), report)


def _statistics(
    cubes: Sequence[Cube], era: Sequence[tuple[Sheet, int]], options: ReadOptions, report: Report
) -> Iterator[Placed]:
    by_member: dict[str, list[Cube]] = {}
    for number, cube in enumerate(cubes):  # In an archive, each file has its own source.
        name = cube.sheet.name
        member = name.partition("/")[0] if "/" in name or cube.sheet.delimiter else ""
        by_member.setdefault(member if cube.sheet.rows else str(number), []).append(cube)
    for each in by_member.values():
        yield from read_cubes(each, options, report)
    for sheet, header in era:
        yield from read_era_sheet(sheet, header, options, report)


def read_file(
    file: File, kinds: Sequence[str], options: ReadOptions, report: Report, into: Contents
) -> list[Placed]:
    cubes, era, others = list[Cube](), list[tuple[Sheet, int]](), list[Sheet]()
    loaded = load(file.content, options.encoding, report)
    has_real = any(
        isinstance(each, Document) or not (each.hidden or is_example(each)) for each in loaded
    )
    for each in loaded:
        if isinstance(each, Document):
            from ._statistics.documents import cube_of  # Late, because it loads an XML parser.

            cubes.append(cube_of(each))
        elif each.hidden:
            _skip_sheet(each, say("formats.skipped_hidden"), report)
        elif has_real and is_example(each):
            _skip_sheet(each, say("formats.skipped_example"), report)
        elif (header := era_header(each)) is not None:
            era.append((each, header))
        elif found := find_cubes(each):
            cubes += found
            _outside(each, found, report)
        else:
            others.append(each)
    if (cubes or era) and RETURNS not in kinds:
        raise BadValueError(say("formats.statistics_not_wanted", wanted=_in_words(kinds)))
    if not (cubes or era or others):
        raise BadValueError(say("formats.all_hidden"))
    placed = within_limit(_statistics(cubes, era, options, report))
    tables = _Tables(kinds, options, report)
    journal = list[Sheet]()
    if not cubes:
        glossary = Glossary(options.columns)
        others = with_notes(with_english_headings(others, glossary), glossary)
    for sheet in others:
        if TARGETS in kinds and is_like_the_journal(sheet, options):
            journal.append(sheet)
        elif not cubes or sheet.name.rpartition("/")[2] not in _FRONT_MATTER:
            tables.read(sheet)
    tables.targets += read_journal(journal, options, report)
    report.check()
    if not (placed or tables.placed or tables.targets or tables.accidents):
        raise BadValueError(say("formats.no_known_era_code") if era else tables.why_empty())
    into.accidents += tables.accidents
    sets = gather_sets(tables.targets, report)
    check_agreement(sets, details_of(options))
    into.target_sets += sets
    return placed + tables.placed
