"""Answers that are worked out once, however many ask for them at the same time."""

import asyncio
from collections import Counter
from collections.abc import Callable, Coroutine, Hashable
from typing import Any, TypeVar

from railcst.text.language import current

T = TypeVar("T")
_KEPT = 256


class Memo:
    """A key names all that its answer depends on, but the language. Nobody may change an answer."""

    def __init__(self) -> None:
        self._tasks: dict[Hashable, asyncio.Task[Any]] = {}
        self._waiting = Counter[asyncio.Task[Any]]()

    def __contains__(self, key: Hashable) -> bool:
        return (key, current()) in self._tasks

    async def get(
        self, key: Hashable, work: Callable[[], Coroutine[Any, Any, T]], *, keep: bool = True
    ) -> T:
        """The work is given up when the last who waits for it has gone."""
        key = key, current()
        task = self._tasks.pop(key, None) or asyncio.create_task(work())
        self._tasks[key] = task
        if len(self._tasks) > _KEPT:
            del self._tasks[next(iter(self._tasks))]
        self._waiting[task] += 1
        try:
            result: T = await asyncio.shield(task)
            return result
        finally:
            self._waiting[task] -= 1
            if not self._waiting[task]:
                del self._waiting[task]
                has_answer = task.done() and not task.cancelled() and not task.exception()
                if not (has_answer and keep) and self._tasks.get(key) is task:
                    del self._tasks[key]
                task.cancel()
