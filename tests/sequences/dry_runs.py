"""A dry run and a receipt's effects, by the portal's own code but with no database."""

from railcst.events.answers import Answered
from railcst.events.file_readings import FileReading
from railcst_portal.base.rehearsals import RequestRecord
from railcst_portal.taking.effects import rehearsing

SAID = ("status", "detail", "notes", "doubts", "changes", "effects")


def the_dry_run_equals_the_step(before, request, files, events):
    """`events` are those that the step really gave."""
    answer = next(each.data for each in events if isinstance(each.data, Answered))
    changed = {(each.stream, each.version) for each in answer.changes}
    changes = tuple(each for each in events if (each.stream, each.version) in changed)
    if answer.status == "waiting":
        changes = tuple(each for each in events if each.stream.startswith("approval/"))
    reading = next((each.data for each in events if isinstance(each.data, FileReading)), None)
    record = RequestRecord(request, files, answer, changes, reading)
    tried, taken = (
        rehearsing._work(before, each, request.actor.state)
        for each in (RequestRecord(request, files), record)
    )
    assert tried.answer == taken.answer, "the dry run gave another answer"
    assert tried.effects == taken.effects, "the dry run gave other effects"
