"""Reading a step's files again, and comparing that with what the log says was read."""

from collections.abc import Iterator
from dataclasses import replace

from railcst.deciding import History
from railcst.events import Event, Request
from railcst.events.file_readings import FileReading
from railcst.file_reading import GIVEN_UP, contents_of
from railcst.formats import Contents, InputError
from railcst.formats.version import READER_VERSION
from railcst.method import TargetSet
from railcst.method.exact import exact_text, scientific
from railcst.text import listing

from .findings import Findings

_Meaning = dict[tuple[object, ...], tuple[str, str, str]]
"""For each thing that was read: its file, its name and its value."""


def _targets(held: TargetSet) -> Iterator[tuple[str, str]]:
    yield "its years", f"{held.base_from}-{held.base_to}, from {held.applies_from}"
    values = [(f"{t.state} unit {t.unit}", t.value) for t in held.targets]
    for each in held.amendments:
        target = each.target
        values.append((f"{target.state} unit {target.unit} from {each.applies_from}", target.value))
    values += [(f"{m.state} unit {m.unit} in {m.year}", m.value) for m in held.timetable]
    yield from ((name, "empty" if v is None else scientific(v)) for name, v in values)


def _meaning(contents: Contents, first_file: str) -> _Meaning:
    found: _Meaning = {}
    for (state, year), entries in contents.returns.items():
        for entry in entries:
            value = "empty" if entry.value is None else exact_text(entry.value)
            said = entry.file, f"{state} {year} {entry.figure}", f"{value} {entry.flag}".strip()
            found[state, year, *entry.key] = said
    for row in contents.accidents:
        name = f"the accident of {row.state} on {row.accident.date}"
        found[row.state, *row.accident.key] = row.file, name, exact_text(row.accident.fwsi())
    for held in contents.target_sets:
        for name, value in _targets(held):
            found[held.name, name] = first_file, f"the set {held.name}, {name}", value
    return found


def _differences(then: Contents, now: Contents, first_file: str) -> dict[str, list[str]]:
    """By file."""
    before, after = _meaning(then, first_file), _meaning(now, first_file)
    found: dict[str, list[str]] = {}
    for key, (file, name, _) in (before | after).items():
        old, new = (side[key][2] if key in side else "nothing" for side in (before, after))
        if old != new:
            found.setdefault(file, []).append(f"{name} from {old} to {new}")
    return found


def read_again(request: Event[Request], history: History) -> Contents | InputError:
    """Raises KeyError if a file is not at hand."""
    try:
        return contents_of(request, history)
    except InputError as error:
        return error


def check_reading(
    request: Event[Request], reading: FileReading, today: Contents | InputError, found: Findings
) -> bool:
    """Whether today's reader bears the record out. If not, that is a failure or a note."""
    first_file, is_same_reader = request.data.stored[0].name, reading.reader == READER_VERSION
    if isinstance(today, InputError):
        problem = today.problems[0]
        is_same_reader = is_same_reader and problem.code != GIVEN_UP
        how = {problem.file or first_file: f"would now be refused: {replace(problem, file='')}"}
    else:
        differences = _differences(reading.contents, today, first_file)
        how = {f: f"would now be read differently: {listing(d, 5)}" for f, d in differences.items()}
        whole = Contents(today.returns, today.accidents, today.target_sets, list(reading.notes))
        if is_same_reader and not how and whole != reading.contents:
            how = {first_file: "would now be read differently: from other cells"}
    for file, cause in how.items():
        if is_same_reader:
            found.add(f"event {request.position} ({request.stream})", f"its file {file} {cause}")
        else:
            found.read_differently(f"{file} (request {request.id})", cause)
    return not how
