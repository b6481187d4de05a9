"""What the files of a request hold, by the reader that they came in under."""

from dataclasses import replace

from railcst.deciding import Files
from railcst.events import Event, Request
from railcst.events.returns import Submit
from railcst.events.targets import LoadTargets
from railcst.formats import ACCIDENTS, RETURNS, TARGETS, Contents, File, read_files


def contents_of(request: Event[Request], files: Files, *, as_today: bool = False) -> Contents:
    """Raises InputError, or KeyError if a file is not at hand."""
    step = request.data
    assert isinstance(step, Submit | LoadTargets)
    named = [File(each.name, files[each.sha256]) for each in step.files]
    kinds = [TARGETS] if isinstance(step, LoadTargets) else [RETURNS, ACCIDENTS]
    if request.procedure.first_reader and not as_today:
        from railcst.formats import _first_reader

        return _first_reader.read_files(named, step.options, kinds)
    sender = request.actor.state if request.actor else None
    return read_files(named, replace(step.options, state=step.options.state or sender), kinds)
