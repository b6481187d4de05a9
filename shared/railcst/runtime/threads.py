"""Deciding on the event loop, or in a thread."""

import asyncio
from collections.abc import Callable, Collection
from typing import TypeVar

from railcst.events import KINDS, Event, Fact, Request

T = TypeVar("T")
_FEW = 40


def are_light(events: Collection[Event[Fact]]) -> bool:
    """A few facts, each of one state. A request is never light, as it may look into the log."""
    return len(events) <= _FEW and all(
        each.key.isupper() and not issubclass(KINDS[each.type], Request) for each in events
    )


async def run(work: Callable[[], T], *, is_light: bool) -> T:
    """Long work would stop Kafka's heartbeats. For light work, a thread only costs time."""
    return work() if is_light else await asyncio.to_thread(work)
