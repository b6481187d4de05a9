"""The public site, from a path to its bytes. It is the same for everybody who asks."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable, Sequence
from contextvars import Context as NoRequest
from dataclasses import replace
from functools import partial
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
from railcst.text.language import ENGLISH, languages, speaking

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


def offered_languages(asked: Sequence[str] | None = None) -> list[str]:
    """All, unless some are asked for. English is always there, since the others link to it."""
    chosen = {ENGLISH, *map(reports.known_language, asked or languages())}
    return [each for each in languages() if each in chosen]


def _finished(
    path: str, file: bytes | Picture | Report, offered: Sequence[str]
) -> bytes | Picture | Report:
    from railcst.site.pages import with_switch

    is_page = isinstance(file, bytes) and addresses.is_page(path)
    return with_switch(cast(bytes, file), path, offered) if is_page else file


async def _made(view: View, file: Picture | Report) -> bytes:
    from railcst.report.rendering import render
    from railcst.site.pictures import png

    if isinstance(file, Picture):
        return await workers.HEAVY.run(png, file.svg)
    number, ending = str(file.number), cast(reports.Ending, file.ending)
    if not file.is_new:
        _, content = await reports.report(
            view, file.year, number, ending, file.state, language=file.language
        )
        return content
    found = await edition_of(view, file.year, number)
    edition = await reports.edition(view, file.year, found, file.state)
    return await workers.HEAVY.run(render, replace(edition, language=file.language), ending)


class Site:
    def __init__(self, context: Context) -> None:
        self.context, settings = context, context.settings
        # For every language. Its size is not known, so only the latest few are kept.
        self._gathered = _MadeOnce[Callable[[], Files]](1, lambda _: _KEPT_BYTES // 2)
        self._files = _MadeOnce[Files](1, _size)
        # However many ask, the others' work never waits behind more than one file a worker.
        self._slow = _MadeOnce[bytes](min(settings.workers, settings.heavy_in_flight), len)

    def _view(self, until: int) -> View:
        return View(self.context, _PUBLIC, until, self.context.clock())

    async def _files_of(
        self, view: View, versions: site_sources.Versions, year: int | None, language: str
    ) -> Files:
        """The files of one year in one language. Without a year, those at the top."""
        from railcst.site import files  # Late, because it brings the whole report with it.

        if year is not None and year not in versions:
            raise ProblemError(404, say("portal.not_published", year=year))
        version = frozenset(versions.items()) if year is None else versions[year]

        async def gather() -> Callable[[], Files]:
            if year is None:
                return partial(files.at_the_top, *await site_sources.of_all(view, sorted(versions)))
            return partial(files.of_year, *await site_sources.of_year(view, year))

        async def make() -> Files:
            work = await self._gathered.get(version, gather)
            with speaking(language):
                made = await asyncio.to_thread(work)
            return {addresses.in_language(path, language): each for path, each in made.items()}

        return await self._files.get((version, language), make)

    async def listing(self, until: int, year: int | None, offered: Sequence[str]) -> SiteListing:
        view, stamps = self._view(until), {}
        versions = await site_sources.versions(view)
        for language in offered:
            for path, file in (await self._files_of(view, versions, year, language)).items():
                stamps[path] = _stamp(_finished(path, file, offered))
        history = await site_sources.history(view)
        return SiteListing(position=until, years=sorted(versions), history=history, stamps=stamps)

    async def file(self, until: int, path: str, offered: Sequence[str]) -> bytes:
        """As the site stood at that position of the log."""
        view, (language, within) = self._view(until), addresses.split_language(path)
        versions = await site_sources.versions(view)
        files = await self._files_of(view, versions, addresses.year_of(within), language)
        if path not in files or language not in offered:
            raise ProblemError(404, say("portal.not_on_the_site"))
        if isinstance(found := _finished(path, files[path], offered), bytes):
            return found
        return await self._slow.get(found, lambda: _made(view, found))
