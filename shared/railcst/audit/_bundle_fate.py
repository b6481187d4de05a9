"""What a bundle's proved events say became of a step."""

from collections.abc import Iterator, Mapping
from typing import cast

from railcst.deciding.history import accepted
from railcst.events import Event, Fact, Request
from railcst.events.answers import Answered
from railcst.events.approvals import WaitEnded
from railcst.events.erasures import FileErased
from railcst.events.retractions import Retract

from .erased import described


def _requests_of(subject: Event[Request], taken: list[Event[Request]]) -> set[str]:
    """An approved step has two ids. An approval that was refused is a request by itself."""
    for each in taken:
        if each.approval and subject.id in (each.id, each.approval.request):
            return {each.id, each.approval.request}
    return {subject.id}


def fate(subject: Event[Request], events: Mapping[str, Event[Fact]]) -> Iterator[str]:
    """In the log's order. Only an accepted approval or retraction counts."""
    ordered = sorted(events.values(), key=lambda each: each.position)
    asked = {each.stream for each in ordered if isinstance(each.data, Request)}
    taken = [each.request for each in accepted(e for e in ordered if e.stream in asked)]
    own, taken_ids = _requests_of(subject, taken), {each.id for each in taken}
    yield f"{subject.type} by {subject.actor} was received at {subject.time.isoformat()}"
    for event in ordered:
        when = event.time.isoformat()
        match said := event.data:
            case Answered() if said.request in own:
                yield f"{said.status}: {said.detail}"
            case Request() if event.approval and event.id in own & taken_ids:
                yield f"it was approved by {event.approval.by}"
            case WaitEnded() if said.request in own and said.status != "approved":
                ended = f"it was {said.status.replace('_', ' ')} by {said.by} at {when}"
                yield f"{ended}: {said.reason}" if said.reason else ended
            case Retract() if said.request in own and event.id in taken_ids:
                yield f"it was RETRACTED at {when}: {said.reason}"
            case FileErased() if event.position > subject.position and subject.id in said.requests:
                if not _was_gone(subject, cast(Event[FileErased], event), ordered):
                    names = (f.name for f in subject.data.stored if f.sha256 == said.sha256)
                    yield from (f"its file {name!r} was {described(event)}" for name in names)


def _was_gone(
    subject: Event[Request], erasure: Event[FileErased], events: list[Event[Fact]]
) -> bool:
    """A later erasure of the same bytes lists the earlier steps again."""
    same = (each for each in events if each.stream == erasure.stream)
    return any(subject.position < each.position < erasure.position for each in same)
