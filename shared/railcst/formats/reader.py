"""The one reader behind every command and route that takes a file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from railcst.method import FIGURES, Series, Source
from railcst.method.doubts import Cause, Doubt
from railcst.method.exact import exact_text
from railcst.method.sources import Disagreement, reconcile
from railcst.text import quote, say

from . import _merge
from ._file import read_file
from .columns import checked, how_to_answer
from .countries import read_state
from .errors import BadValueError, InputError, Remark, Report
from .limits import MEGABYTE, MOST_BYTES, MOST_FILES, check_records
from .model import (
    ACCIDENTS,
    RETURNS,
    AccidentRow,
    Contents,
    Entry,
    File,
    Network,
    Placed,
    ReadOptions,
    is_named,
)

# The problems that the sender can solve by saying what headings mean.
_SOLVED_BY_COLUMNS = {
    "formats.heading_in_doubt",
    "formats.header_or_remark",
    "formats.unknown_label",
    "formats.maybe_a_part",
    "formats.column_sorts_rows",
    "formats.rows_may_be_parts",
    "formats.tied_caveat",
    "formats.tied_scale",
    "formats.unknown_legend",
    "formats.column_of_states",
    "formats.column_of_periods",
    "formats.lacks_columns_with_unknown",
    "formats.lacks_figure_with_unknown",
    "formats.lacks_state_with_unknown",
    "formats.lacks_year_with_unknown",
}


def counted(
    state: str, year: int, entries: Iterable[Entry], preferred: Source
) -> tuple[dict[str, Fraction], tuple[Disagreement, ...]]:
    """The figures that count: within the scope of Article 2, from the source that prevails."""
    reported: dict[str, dict[Source, Fraction]] = {}
    for entry in entries:
        if entry.value is not None and entry.network is Network.IN_SCOPE:
            reported.setdefault(entry.figure, {})[entry.source] = entry.value
    return reconcile(state, year, reported, preferred)


def doubts_on_text(
    state: str, year: int, entries: Iterable[Entry], figures: Mapping[str, Fraction]
) -> tuple[Doubt, ...]:
    """One for each of the `figures` that count, if text that was not understood is tied to it."""
    places = {
        entry.figure: entry.unread
        for entry in entries
        if entry.unread and entry.network is Network.IN_SCOPE
        if entry.value is not None and entry.value == figures.get(entry.figure)
    }
    said = {name: say("doubt.unread_text", figure=name, cell=at) for name, at in places.items()}
    return tuple(Doubt(state, year, Cause.UNREAD_TEXT, (name,), said[name]) for name in said)


def _check_request(files: Sequence[File], options: ReadOptions) -> None:
    report = Report("")
    if not 1 <= len(files) <= MOST_FILES:
        report.problem("", say("formats.file_count", most=MOST_FILES))
    if len(files) > 1 and sum(len(file.content) for file in files) > MOST_BYTES:
        report.problem("", say("formats.files_too_large", megabytes=MOST_BYTES // MEGABYTE))
    for name in (*options.prefer, *options.file_sources):
        if not any(is_named(file.name, name) for file in files):
            report.problem("", say("formats.no_such_file", name=quote(name)))
    with report.at(""):
        checked(options.columns)
        if options.state is not None:
            read_state(options.state)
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
                placed += read_file(file, kinds, options, report, contents)
        except InputError:
            continue  # Its problems are in the report; the other files may have more.
    _raise_problems(reports.values(), options)

    used = {entry.file for _, _, entry in placed if entry.figure in FIGURES}
    for key, held in sorted(_merge.merge(placed, options, reports).items()):
        if entries := _merge.complete(held, used):
            contents.returns[key] = entries
    for name in {entry.file for _, _, entry in placed} - used:
        cause = say("formats.only_some_types")
        reports[name].problem("", cause)
    for name in {entry.file for _, _, entry in placed if entry.network is not Network.IN_SCOPE}:
        reports[name].note("", say("formats.outside_scope"))
    _raise_problems(reports.values(), options)
    try:
        check_records(len(contents.returns) + len(contents.accidents))
    except BadValueError as error:
        raise InputError([Remark(files[0].name, "", str(error))]) from None
    for state, year, entry in placed:
        if entry.figure not in FIGURES and entry.value is not None:
            whole, given = entry.figure.partition("#")[0], contents.returns.get((state, year), ())
            if whole in FIGURES and all(each.figure != whole for each in given):
                reports[entry.file].note(entry.cell, say("formats.lacks_parts", figure=whole))
            reports[entry.file].skip(
                entry.cell, exact_text(entry.value), say("formats.only_a_part")
            )
    contents.skipped = [each for report in reports.values() for each in report.skipped]
    contents.questions = [each for report in reports.values() for each in report.questions.values()]
    contents.unread = [each for report in reports.values() for each in report.unread.values()]
    contents.notes = [note for report in reports.values() for note in report.notes]
    return contents


def _raise_problems(reports: Iterable[Report], options: ReadOptions) -> None:
    refused = [report for report in reports if report.problems]
    problems = [problem for report in refused for problem in report.problems]
    by_heading = {q.heading: q for report in refused for q in report.questions.values()}
    questions = list(by_heading.values())
    if questions and any(problem.code in _SOLVED_BY_COLUMNS for problem in problems):
        problems.append(how_to_answer(refused[0].file, questions, options.columns))
    if problems:
        raise InputError(problems, questions)


def check_accidents(rows: Iterable[AccidentRow], returns: Mapping[str, Series]) -> None:
    """Refuses an accident with more casualties than its year's return."""
    problems = [
        Remark(row.file, row.where, say("formats.accident_exceeds_return", excess=excess))
        for row in rows
        for excess in row.accident.excess(
            returns.get(row.state, {}).get(row.accident.date.year, {})
        )[:1]
    ]
    if problems:
        raise InputError(problems)
