"""The steps that lose a file by an erasure."""

from typing import cast

from railcst.deciding import Ledger
from railcst.deciding.retractions import step_name
from railcst.eventlog import EventLog
from railcst.events import Event, Fact, Request
from railcst.events.erasures import FileErased

from .model import ErasureEffect


async def of_erasures(
    log: EventLog, before: Ledger, events: list[Event[Fact]]
) -> list[ErasureEffect]:
    """In the order of the steps."""
    losses: set[tuple[str, str]] = set()
    for erased in (cast(FileErased, e.data) for e in events if e.type == FileErased.kind):
        earlier = before.data(FileErased, erased.sha256)
        new = set(erased.requests) - set(earlier.requests if earlier else ())
        losses.update((request, erased.sha256) for request in new)
    if not losses:
        return []
    requests = cast(list[Event[Request]], await log.by_ids({request for request, _ in losses}))
    return [
        ErasureEffect(
            request=each.id,
            step=step_name(each),
            by=str(each.actor),
            file=file.name,
            sha256=file.sha256,
        )
        for each in sorted(requests, key=lambda each: each.position)
        for file in each.data.stored
        if (each.id, file.sha256) in losses
    ]
