"""When Python searches for cycles of garbage: not while a command starts, or only reads files."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def resume_collector() -> None:
    """What has been loaded so far stays, so it is never searched, not even as Python ends."""
    if not gc.isenabled():
        gc.freeze()
        gc.enable()


@contextmanager
def collector_paused() -> Iterator[None]:
    gc.disable()
    try:
        yield
    finally:
        resume_collector()
