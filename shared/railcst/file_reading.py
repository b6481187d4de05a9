"""Reading a step's files. It happens once; all that comes later uses the record of it."""

import re
from collections.abc import Generator, Iterable
from dataclasses import replace
from hashlib import sha256
from typing import Any, cast

from railcst import workers
from railcst.deciding import Decision, Files, History, MemoryHistory
from railcst.deciding.history import Accepted
from railcst.events import Event, Request
from railcst.events.answers import Answered
from railcst.events.file_readings import FileReading, FilesRead
from railcst.events.returns import Submit
from railcst.events.targets import LoadTargets
from railcst.formats import (
    ACCIDENTS,
    RETURNS,
    TARGETS,
    Contents,
    File,
    InputError,
    ReadOptions,
    Remark,
    TargetOptions,
    read_files,
)
from railcst.formats.columns import is_for_the_command
from railcst.formats.version import READER_VERSION
from railcst.legacy.file_readings import OldStep, recover
from railcst.legacy.procedures import holding
from railcst.text import Message, say

StepWithTables = Submit | LoadTargets
GIVEN_UP = "request.reading_given_up"
_LIGHT = 8192
_PACKED = b"PK", b"\x1f\x8b", b"\xd0\xcf"
_QUOTED = re.compile(r"""(?<!\w)'(?:[^'\\]|\\.)*'(?!\w)|"(?:[^"\\]|\\.)*\"""")
_HEADING = re.compile(r"(?<=[A-Z] )\(.*\)", re.DOTALL)
_LEFT_OUT = "'…'"


def contents_of(request: Event[Request], history: History) -> Contents:
    """By today's reader. Raises InputError, or KeyError if a file is not at hand."""
    step = cast(StepWithTables, request.data)
    files = []
    for each in step.files:
        if (content := history.file(each.sha256)) is None:
            raise KeyError(each.sha256)
        files.append(File(each.name, content))
    kinds = [TARGETS] if isinstance(step, LoadTargets) else [RETURNS, ACCIDENTS]
    sender = request.actor.state if request.actor else None
    options = replace(step.options, state=step.options.state or sender)
    if isinstance(step, LoadTargets):
        confirmed = step.confirm_unusual or not holding(request).unusual_targets_need_confirming
        details = replace(step.details, confirm_unusual=confirmed)
        options = TargetOptions(**vars(options), details=details)
    if is_light(each.content for each in files):
        return read_files(files, options, kinds)
    try:
        return workers.STEPS.call(_read_large, files, options, kinds)
    except workers.LimitError as error:
        names = ", ".join(each.name for each in files)
        raise InputError([Remark(names, "", say(GIVEN_UP, cause=error))]) from None


_last_read: list[tuple[object, Contents]] = []


def _read_large(files: list[File], options: ReadOptions, kinds: list[str]) -> Contents:
    """The last result is kept, as a dry run is usually followed by the step itself."""
    asked = (
        read_files,
        [(each.name, sha256(each.content).digest()) for each in files],
        options,
        kinds,
    )
    for earlier, contents in _last_read:
        if earlier == asked:
            return contents
    contents = read_files(files, options, kinds)
    _last_read[:] = [(asked, contents)]
    return contents


def is_light(contents: Iterable[bytes]) -> bool:
    """A little plain text is read in less time than it takes to hand it to a worker."""
    return sum(_LIGHT if each.startswith(_PACKED) else len(each) for each in contents) < _LIGHT


def recorded(request_id: str, history: History) -> FileReading | None:
    for event in history.stream(FileReading.stream(request_id)):
        return cast(FileReading, event.data)
    return None


def read(request: Event[Request], history: History) -> FileReading | None:
    """For a step being decided. Its errors and notes outlive an erasure, so they quote nothing."""
    if not isinstance(request.data, StepWithTables):
        return None
    if request.approval and (waited := recorded(request.approval.request, history)):
        return waited.model_copy(update={"request": request.id})
    try:
        contents = contents_of(request, history)
    except InputError as error:
        problems = (each for each in error.problems if not is_for_the_command(each))
        raise InputError(map(_unquoted, problems)) from None
    notes = tuple(map(_unquoted, contents.notes))
    return FilesRead.of(request.id, contents, notes=notes, reader=READER_VERSION)


def reading_of(step: Accepted, history: History) -> Generator[Decision, None, FileReading]:
    """Of a step of any release. One that had to be recovered is recorded, so it is done once."""
    if found := recorded(step.request.id, history):
        return found
    try:
        today = contents_of(step.request, history)
    except (KeyError, InputError):
        today = Contents()
    kept = recover(OldStep(step.request, step.answer, history.stream), today)
    yield Decision(kept)
    return kept


def recall(step: Accepted, history: History) -> Generator[Decision, None, FileReading | None]:
    if not isinstance(step.request.data, StepWithTables):
        return None
    return (yield from reading_of(step, history))


def _without_quotes(code: str, value: Any) -> Any:
    if code == "text.quote":
        return "'" if value in ("'", '"') else "…"
    # A library's own error may quote the file too.
    return _QUOTED.sub(_LEFT_OUT, value) if isinstance(value, str) else value


def _unquoted(remark: Remark) -> Remark:
    where = _QUOTED.sub(_LEFT_OUT, _HEADING.sub(f"({_LEFT_OUT})", remark.where))
    if isinstance(remark.cause, Message):
        return Remark(remark.file, where, remark.cause.changed(_without_quotes))
    return Remark(remark.file, where, _without_quotes("", remark.cause))


def lacks_quotes(request: Event[Request], answer: Answered) -> bool:
    remarks = (*answer.problems, *answer.notes)
    return isinstance(request.data, StepWithTables) and any("…" in str(each) for each in remarks)


def _quoting(on_record: Iterable[Remark], whole: Iterable[Remark]) -> tuple[Remark, ...]:
    """Only where today's reader says what the record says."""
    waiting: dict[str, list[Remark]] = {}
    for each in whole:
        waiting.setdefault(str(_unquoted(each)), []).append(each)
    return tuple(waiting[str(e)].pop(0) if waiting.get(str(e)) else e for e in on_record)


def with_quotes(request: Event[Request], answer: Answered, files: Files) -> Answered:
    """The answer as its sender reads it, for as long as the files are there."""
    try:
        notes = contents_of(request, MemoryHistory(files=files)).notes
    except KeyError:
        return answer
    except InputError as error:
        problems = _quoting(answer.problems, error.problems)
        if not problems:
            return answer
        problems += tuple(filter(is_for_the_command, error.problems))
        detail = say("request.files_refused", problems=problems)
        return answer.model_copy(update={"problems": problems, "detail": detail})
    return answer.model_copy(update={"notes": _quoting(answer.notes, notes)})
