"""A heavy request: it counts against its holder's quota, and ends when its client has gone."""

import asyncio
from collections.abc import Awaitable, Callable, Coroutine, Hashable
from contextlib import nullcontext
from contextvars import ContextVar
from typing import Any, TypeVar

from railcst.text import say

from .problems import ProblemError
from .view import View

T = TypeVar("T")
client_gone: ContextVar[Callable[[], Awaitable[None]] | None] = ContextVar("gone", default=None)


async def _while_awaited(work: Coroutine[Any, Any, T]) -> T:
    if (gone := client_gone.get()) is None:
        return await work
    working, leaving = asyncio.create_task(work), asyncio.ensure_future(gone())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ProblemError(408, say("portal.client_gone"))
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()


async def run_shared(
    view: View, key: Hashable, work: Callable[[], Coroutine[Any, Any, T]], *, keep: bool = True
) -> T:
    """Whoever asks for what is known or under way shares it, and uses no quota."""
    memo = view.context.memo

    async def share_or_start() -> T:
        # No turn of the loop between looking and joining, or each of a crowd would seem the first.
        with nullcontext() if key in memo else view.context.quotas.worker_slot(view.actor):
            return await memo.get(key, work, keep=keep)

    return await _while_awaited(share_or_start())
