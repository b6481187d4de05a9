"""The one reader behind every command and route that takes a file."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from railcst.method import FIGURES

from .. import _merge
from .._sheet import Sheet
from ..errors import BadValueError, InputError, Remark, Report
from ..limits import MEGABYTE, MOST_BYTES, MOST_FILES, MOST_RETURNS
from ..model import (
    ACCIDENTS,
    RETURNS,
    AccidentRow,
    Contents,
    File,
    Network,
    Placed,
    ReadOptions,
    is_named,
)
from . import _grid
from ._accidents import read_accidents_table
from ._cubes import find_cube, json_stat_cube
from ._era import era_header, read_era_sheet
from ._eurostat import read_cubes
from ._returns import read_returns_table
from ._table import find_table
from ._targets import TargetRow, gather_sets, read_target_rows


def _read_tables(
    sheets: list[Sheet], kinds: Sequence[str], options: ReadOptions, report: Report, into: Contents
) -> list[Placed]:
    placed: list[Placed] = []
    targets: list[TargetRow] = []
    accidents: list[AccidentRow] = []
    tables = [(sheet, find_table(sheet)) for sheet in sheets]
    found = {table.kind for _, table in tables if table}
    if not found:
        raise BadValueError(
            "no header row was found; a returns table needs the columns state, year and at least "
            "one figure, such as train_km"
        )
    if not found.intersection(kinds):
        raise BadValueError(f"it holds {' and '.join(sorted(found))}, not {' or '.join(kinds)}")
    for sheet, table in tables:
        if table is None or table.kind not in kinds:
            report.note(f"sheet {sheet.name!r}", f"holds no {' or '.join(kinds)}, and is skipped")
        elif table.kind == RETURNS:
            placed += read_returns_table(table, options, report)
        elif table.kind == ACCIDENTS:
            rows = read_accidents_table(table, options, report)
            accidents += (AccidentRow(s, accident, report.file, at) for s, accident, at in rows)
        else:
            targets += read_target_rows(table, options, report)
    report.check()
    if not (placed or targets or accidents):
        raise BadValueError("the table is empty: it has a header but no rows of data")
    into.accidents += accidents
    into.target_sets += gather_sets(targets, report)
    return placed


def _read_file(
    file: File, kinds: Sequence[str], options: ReadOptions, report: Report, into: Contents
) -> list[Placed]:
    loaded = _grid.load(file.content, options.encoding, report)
    sheets = loaded if isinstance(loaded, list) else []
    cubes = [json_stat_cube(loaded)] if isinstance(loaded, dict) else []
    era, others = [], []
    for sheet in sheets:
        if (header := era_header(sheet)) is not None:
            era.append((sheet, header))
        elif cube := find_cube(sheet):
            cubes.append(cube)
        else:
            others.append(sheet)
    if not cubes and not era:
        return _read_tables(sheets, kinds, options, report, into)
    if RETURNS not in kinds:
        raise BadValueError(f"it holds statistics for returns, not {' or '.join(kinds)}")
    placed = read_cubes(cubes, options, report) if cubes else []
    for sheet, header in era:
        placed += read_era_sheet(sheet, header, options, report)
    for sheet in others:
        if sheet.name not in ("Summary", "Structure"):  # The Data Browser's own front matter.
            report.note(f"sheet {sheet.name!r}", "is not laid out like the others, and is skipped")
    report.check()
    if not placed:
        raise BadValueError("it has no value under a known code; --era-code maps codes to figures")
    return placed


def _check_request(files: Sequence[File], options: ReadOptions) -> None:
    report = Report("")
    if not 1 <= len(files) <= MOST_FILES:
        report.problem("", f"give between 1 and {MOST_FILES} files")
    if len(files) > 1 and sum(len(file.content) for file in files) > MOST_BYTES:
        report.problem("", f"together the files pass the limit of {MOST_BYTES // MEGABYTE} MB")
    for name in (*options.prefer, *options.file_sources):
        if not any(is_named(file.name, name) for file in files):
            report.problem("", f"--prefer or --source names {name!r}, which is none of the files")
    report.check()


def read_files(
    files: Sequence[File],
    options: ReadOptions | None = None,
    kinds: Sequence[str] = (RETURNS, ACCIDENTS),
) -> Contents:
    """Reads the files as one submission, or raises InputError with what is wrong in any."""
    options = options or ReadOptions()
    _check_request(files, options)
    contents, reports = Contents(), dict[str, Report]()
    placed: list[Placed] = []
    for number, file in enumerate(files, 1):
        file = replace(file, name=f"{file.name} ({number})") if file.name in reports else file
        report = reports[file.name] = Report(file.name)
        try:
            with report.at(""):
                placed += _read_file(file, kinds, options, report, contents)
        except InputError:
            continue  # Its problems are in the report; the other files may have more.
    _raise_problems(reports.values())

    used = {entry.file for _, _, entry in placed if entry.figure in FIGURES}
    for key, held in sorted(_merge.merge(placed, options, reports).items()):
        if entries := _merge.complete(held, used):
            contents.returns[key] = entries
    for name in {entry.file for _, _, entry in placed} - used:
        cause = "it has no usable total: only some types of accident, not all six nor their total"
        reports[name].problem("", cause)
    for name in {entry.file for _, _, entry in placed if entry.network is not Network.IN_SCOPE}:
        reports[name].note("", "figures outside the scope of Article 2 are kept but not counted")
    _raise_problems(reports.values())
    if len(contents.returns) + len(contents.accidents) > MOST_RETURNS:
        cause = f"more than the limit of {MOST_RETURNS:,} returns and accidents at once"
        raise InputError([Remark(files[0].name, "", cause)])
    contents.notes = [note for report in reports.values() for note in report.notes]
    return contents


def _raise_problems(reports: Iterable[Report]) -> None:
    if problems := [problem for report in reports for problem in report.problems]:
        raise InputError(problems)
