"""One file that proves one decision, case, receipt or publication."""

from base64 import b64encode
from collections.abc import Callable, Iterable
from typing import Literal, cast

from pydantic import BaseModel

from railcst.eventlog import EventLog
from railcst.eventlog.log import fetch_files
from railcst.events import Event, Fact, Request
from railcst.events.answers import Answered
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.cases import CaseChanged
from railcst.events.erasures import FileErased
from railcst.events.file_readings import FileReading
from railcst.events.returns import AccidentsRevised, IndicatorsComputed, ReturnRevised
from railcst.method import Category

from .proofs import encoded, signed_head, tree_of

RECOMPUTED = DraftAssessed | IndicatorsComputed | CaseChanged
"""A bundle that holds one of these holds all of its inputs."""


class Proved(BaseModel):
    position: int
    event: str
    """Its exact bytes, as text."""
    proof: list[str]


class Bundle(BaseModel):
    format: Literal["railcst-bundle"] = "railcst-bundle"
    version: Literal[1] = 1
    subject: str
    """The id of the event that it is about."""
    category: Category | None = None
    checkpoint: str
    public_key: str
    events: list[Proved]
    files: dict[str, str]
    """In base64, by SHA-256."""


def _needed(event: Event[Fact]) -> Iterable[str | None]:
    match event.data:
        case CaseChanged() | AccidentsRevised():
            return (*event.inputs, event.cause)
        case Answered(request=request):
            return (request,)
        case Request() if event.approval:
            return (event.approval.request,)
        case ReturnRevised(figures=figures):
            return (each.submission for each in figures)
    return event.inputs if isinstance(event.data, RECOMPUTED) else ()


async def make_bundle(
    log: EventLog,
    subject: Event[Fact],
    also: Iterable[Event[Fact]],
    may_see_files: Callable[[Event[Request]], bool],
    category: Category | None = None,
) -> Bundle:
    events, new = dict[str, Event[Fact]](), [subject, *also]
    while new:
        events |= {each.id: each for each in new}
        new = await log.by_ids({i for each in new for i in _needed(each) if i and i not in events})
    for year in {each.data.year for each in events.values() if isinstance(each.data, Published)}:
        retractions = (e for e in await log.history(Published, year) if e.type != Published.kind)
        events |= {each.id: each for each in retractions}
    requests = [cast(Event[Request], e) for e in events.values() if isinstance(e.data, Request)]
    for name in {file.sha256 for each in requests for file in each.data.stored}:
        events |= {each.id: each for each in await log.history(FileErased, name)}
    # A reading holds all that its files hold, so it is for those who may see them.
    open_to_them = [each for each in requests if may_see_files(each)]
    readings = await log.at_versions((FileReading.stream(each.id), 1) for each in open_to_them)
    events |= {each.id: each for each in readings}
    ordered = sorted(events.values(), key=lambda each: each.position)
    head = await signed_head(log.pool, ordered[-1].position)
    tree = await tree_of(log.pool, head.size)
    hashes = [
        file.sha256
        for each in open_to_them
        for file in each.data.stored
        # It may have been sent again since, but not for this step.
        if not any(
            e.stream == FileErased.stream(file.sha256) and e.position > each.position
            for e in ordered
        )
    ]
    files = await fetch_files(log.pool, hashes)
    return Bundle(
        subject=subject.id,
        category=category,
        checkpoint=head.checkpoint,
        public_key=head.public_key,
        events=[
            Proved(
                position=each.position,
                event=each.body.decode(),
                proof=encoded(tree.inclusion(each.position - 1)),
            )
            for each in ordered
        ],
        files={name: b64encode(files[name]).decode() for name in sorted(files)},
    )
