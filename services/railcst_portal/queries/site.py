"""The public site, from a path to its bytes. It is the same for everybody who asks."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from contextvars import Context as NoRequest
from hashlib import sha256
from typing import Generic, TypeVar, cast

from pydantic import BaseModel

from railcst import workers
from railcst.access.tokens import Holder
from railcst.events import Actor, Role
from railcst.messaging import Context
from railcst.site import addresses
from railcst.site.model import Files, Picture, Report
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import View
from . import reports, site_sources
from .editions import edition_of

T = TypeVar("T")
_PUBLIC = Holder(Actor("the public", Role.CONSUMER))
_KEPT_BYTES = 128 << 20
"""Of the pages and their data, and again of the pictures and reports."""


class SiteListing(BaseModel):
    position: int
    """Give it as `as_of`, and the site stays the same while you fetch it."""
    years: list[int]
    history: list[str]
    """A hash of each publication and retraction. A later site of the same log has them all."""
    stamps: dict[str, str]
    """By the path of each file. A stamp changes when its file must be fetched again."""


class _MadeOnce(Generic[T]):
    """Work runs to its end though its client has gone, so asking again never starts it again."""

    def __init__(self, at_once: int, size: Callable[[T], int]) -> None:
        self._turn, self._size = asyncio.Semaphore(at_once), size
        self._tasks: dict[Hashable, asyncio.Task[T]] = {}
        self._sizes: dict[Hashable, int] = {}
        """Of what is made, the least recently used first."""

    async def get(self, key: Hashable, work: Callable[[], Awaitable[T]]) -> T:
        if key not in self._tasks:
            self._tasks[key] = asyncio.create_task(self._make(key, work), context=NoRequest())
        elif key in self._sizes:
            self._sizes[key] = self._sizes.pop(key)
        return await asyncio.shield(self._tasks[key])

    async def _make(self, key: Hashable, work: Callable[[], Awaitable[T]]) -> T:
        try:
            async with self._turn:
                made = await work()
        except BaseException:
            del self._tasks[key]
            raise
        while self._sizes and sum(self._sizes.values()) > _KEPT_BYTES:
            oldest = next(iter(self._sizes))
            del self._sizes[oldest], self._tasks[oldest]
        self._sizes[key] = self._size(made)
        return made


def _size(files: Files) -> int:
    return sum(len(each) for each in files.values() if isinstance(each, bytes))


def _stamp(file: bytes | Picture | Report) -> str:
    return sha256(file if isinstance(file, bytes) else repr(file).encode()).hexdigest()[:32]


async def _made(view: View, file: Picture | Report) -> bytes:
    from railcst.report.rendering import render
    from railcst.site.pictures import png

    if isinstance(file, Picture):
        return await workers.HEAVY.run(png, file.svg)
    number, ending = str(file.number), cast(reports.Ending, file.ending)
    if not file.is_new:
        return (await reports.report(view, file.year, number, ending, file.state))[1]
    found = await edition_of(view, file.year, number)
    edition = await reports.edition(view, file.year, found, file.state)
    return await workers.HEAVY.run(render, edition, ending)


class Site:
    def __init__(self, context: Context) -> None:
        self.context, settings = context, context.settings
        self._files = _MadeOnce[Files](1, _size)
        # However many ask, the others' work never waits behind more than one file a worker.
        self._slow = _MadeOnce[bytes](min(settings.workers, settings.heavy_in_flight), len)

    def _view(self, until: int) -> View:
        return View(self.context, _PUBLIC, until, self.context.clock())

    async def _files_of(self, view: View, year: int | None) -> tuple[list[int], Files]:
        """The site's years, and the files of one. Without a year, those at the top."""
        from railcst.site import files  # Late, because it brings the whole report with it.

        versions = await site_sources.versions(view)
        years = sorted(versions)

        async def at_the_top() -> Files:
            gathered = await site_sources.of_all(view, years)
            return await asyncio.to_thread(files.at_the_top, *gathered)

        async def of_year() -> Files:
            assert year
            return await asyncio.to_thread(files.of_year, *await site_sources.of_year(view, year))

        if year is None:
            return years, await self._files.get(frozenset(versions.items()), at_the_top)
        if year not in versions:
            raise ProblemError(404, say("portal.not_published", year=year))
        return years, await self._files.get(versions[year], of_year)

    async def listing(self, until: int, year: int | None) -> SiteListing:
        view = self._view(until)
        years, files = await self._files_of(view, year)
        history = await site_sources.history(view)
        stamps = {path: _stamp(each) for path, each in files.items()}
        return SiteListing(position=until, years=years, history=history, stamps=stamps)

    async def file(self, until: int, path: str) -> bytes:
        """As the site stood at that position of the log."""
        view = self._view(until)
        _, files = await self._files_of(view, addresses.year_of(path))
        if (found := files.get(path)) is None:
            raise ProblemError(404, say("portal.not_on_the_site"))
        if isinstance(found, bytes):
            return found
        return await self._slow.get(found, lambda: _made(view, found))
