"""How much each holder may ask of one portal process."""

import math
import time
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from railcst.events import Actor
from railcst.formats.errors import BadValueError
from railcst.formats.limits import MEGABYTE
from railcst.settings import Settings
from railcst.text import say

_MOST_KEYS = 10_000


class QuotaError(Exception):
    def __init__(self, limit: str, seconds: float) -> None:
        self.seconds = max(math.ceil(seconds), 1)
        super().__init__(say("access.past_quota", limit=limit, seconds=self.seconds))


class Allowance:
    """A token bucket for each key. It holds `amount`, and fills again in `seconds`."""

    def __init__(self, amount: float, seconds: float, limit: str) -> None:
        self._amount, self._rate, self._limit = amount, amount / seconds, limit
        self._used: dict[Hashable, tuple[float, float]] = {}

    def take(self, key: Hashable, cost: float = 1) -> None:
        if cost > self._amount:
            raise BadValueError(say("access.alone_past_quota", limit=self._limit))
        now = time.monotonic()
        used, then = self._used.get(key, (0, now))
        used = max(used - (now - then) * self._rate, 0) + cost
        if used > self._amount:
            raise QuotaError(self._limit, (used - self._amount) / self._rate)
        self._used.pop(key, None)
        self._used[key] = used, now
        if len(self._used) > _MOST_KEYS:
            del self._used[next(iter(self._used))]


class Quotas:
    """A holder is a person, or else a name in a role. A second token brings no more."""

    def __init__(self, settings: Settings) -> None:
        calls, stored = settings.requests_per_minute, settings.stored_megabytes_per_day
        failures, unsigned = settings.failed_sign_ins_per_minute, settings.unsigned_per_minute
        self._requests = Allowance(calls, 60, say("access.limit_of_requests", most=calls))
        self._stored = Allowance(
            stored * MEGABYTE, 86_400, say("access.limit_of_storage", megabytes=stored)
        )
        self.failed_sign_ins = Allowance(
            failures, 60, say("access.limit_of_sign_ins", most=failures)
        )
        self.unsigned = Allowance(unsigned, 60, say("access.limit_of_unsigned", most=unsigned))
        self._most_heavy, self._heavy = settings.heavy_in_flight, Counter[Actor]()

    def request(self, actor: Actor) -> None:
        if actor.via != "operator":
            self._requests.take(actor)

    def store(self, actor: Actor, size: int) -> None:
        if actor.via != "operator":
            self._stored.take(actor, size)

    @contextmanager
    def worker_slot(self, actor: Actor) -> Iterator[None]:
        if self._heavy[actor] >= self._most_heavy and actor.via != "operator":
            raise QuotaError(say("access.limit_of_heavy_requests", most=self._most_heavy), 2)
        self._heavy[actor] += 1
        try:
            yield
        finally:
            self._heavy[actor] -= 1
