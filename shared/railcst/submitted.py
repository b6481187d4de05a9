"""What the files of a request hold, by the reader that they came in under."""

import re
from collections.abc import Iterable
from dataclasses import replace

from railcst import workers
from railcst.deciding import Files
from railcst.events import Event, Request
from railcst.events.answers import Answered
from railcst.events.erasures import ReadingKept
from railcst.events.returns import Submit
from railcst.events.targets import LoadTargets
from railcst.formats import (
    ACCIDENTS,
    RETURNS,
    TARGETS,
    Contents,
    File,
    InputError,
    Remark,
    read_files,
)
from railcst.formats.columns import is_for_the_command
from railcst.formats.errors import listing

Reads = Submit | LoadTargets
GIVEN_UP = "reading was given up"
_LIGHT = 8192
_PACKED = b"PK", b"\x1f\x8b", b"\xd0\xcf"
_QUOTED = re.compile(r"""(?<!\w)'(?:[^'\\]|\\.)*'(?!\w)|"(?:[^"\\]|\\.)*\"""")
_HEADING = re.compile(r"(?<=[A-Z] )\(.*\)", re.DOTALL)
_LEFT_OUT = "'…'"


def contents_of(request: Event[Request], files: Files, *, as_today: bool = False) -> Contents:
    """Raises InputError, or KeyError if a file is not at hand.

    In place of erased files, `files` may hold the data of a ReadingKept under its stream's name.
    """
    step = request.data
    assert isinstance(step, Reads)
    if (name := ReadingKept.stream(request.id)) in files:
        kept = ReadingKept.model_validate_json(files[name])
        returns = {(each.state, each.year): each.entries for each in kept.returns}
        return Contents(returns, list(kept.accidents), list(kept.target_sets))
    named = [File(each.name, files[each.sha256]) for each in step.files]
    kinds = [TARGETS] if isinstance(step, LoadTargets) else [RETURNS, ACCIDENTS]
    if request.procedure.first_reader and not as_today:
        from railcst.formats import _first_reader

        return _first_reader.read_files(named, step.options, kinds)
    sender = request.actor.state if request.actor else None
    options = replace(step.options, state=step.options.state or sender)
    if is_light(each.content for each in named):
        return read_files(named, options, kinds)
    try:
        return workers.STEPS.call(read_files, named, options, kinds)
    except workers.LimitError as error:
        names = listing(each.name for each in named)
        raise InputError([Remark(names, "", f"{GIVEN_UP}: {error}; send it in parts")]) from None


def is_light(contents: Iterable[bytes]) -> bool:
    """A little plain text is read in less time than it takes to hand it to a worker."""
    return sum(len(each) if not each.startswith(_PACKED) else _LIGHT for each in contents) < _LIGHT


def _unquoted(remark: Remark) -> Remark:
    where = _QUOTED.sub(_LEFT_OUT, _HEADING.sub(f"({_LEFT_OUT})", remark.where))
    return Remark(remark.file, where, _QUOTED.sub(_LEFT_OUT, remark.cause))


def contents_for_the_log(request: Event[Request], files: Files) -> Contents:
    """The same, but its errors and notes quote nothing, since they outlive an erasure."""
    if not request.procedure.answers_quote_no_file:
        return contents_of(request, files)
    try:
        contents = contents_of(request, files)
    except InputError as error:
        problems = (each for each in error.problems if not is_for_the_command(each))
        raise InputError(map(_unquoted, problems)) from None
    return replace(contents, notes=[*map(_unquoted, contents.notes)])


def lacks_quotes(request: Event[Request], answer: Answered) -> bool:
    remarks = (*answer.problems, *answer.notes)
    return isinstance(request.data, Reads) and any(_LEFT_OUT in str(each) for each in remarks)


def _quoting(recorded: Iterable[Remark], whole: Iterable[Remark]) -> Iterable[Remark]:
    waiting: dict[Remark, list[Remark]] = {}
    for each in whole:
        waiting.setdefault(_unquoted(each), []).append(each)
    return (waiting[each].pop(0) if waiting.get(each) else each for each in recorded)


def with_quotes(request: Event[Request], answer: Answered, files: Files) -> Answered:
    """The answer as its sender reads it, for as long as the files are there."""
    try:
        notes = contents_of(request, files).notes
    except KeyError:
        return answer
    except InputError as error:
        if not answer.problems:
            return answer
        return answer.model_copy(update={"problems": error.problems, "detail": str(error)})
    return answer.model_copy(update={"notes": tuple(_quoting(answer.notes, notes))})
