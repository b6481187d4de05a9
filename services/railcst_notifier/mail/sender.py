"""Handing mail to the SMTP server: at least once, and always under the same Message-ID."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from uuid import UUID

import structlog

from railcst.connections import NotWorkingError
from railcst.eventlog.database import DOWN
from railcst.messaging import Context
from railcst.text import say

from ..backoff import pause_after
from . import outbox
from .envelope import Envelope, envelope_of
from .outbox import DueMail
from .server import MailServer, NotTakenError

logger = structlog.get_logger()
_LONGEST_PAUSE = 900
_RENEW_SECONDS: float = outbox.LEASE_SECONDS / 5
_SLOW_SECONDS: float = 1
"""Servers limit a client's connections, so another is opened only beside a slow one."""
_MOST_AT_ONCE, _MOST_FOR_ONE_PERSON = 20, 4


class _Sender:
    def __init__(self, context: Context) -> None:
        self._context, self._pool = context, context.log.pool
        self._server = MailServer(context.settings)
        self._under_way: dict[UUID, str] = {}

    async def run(self) -> None:
        await outbox.end_pause(self._pool)  # The operator may have mended a setting.
        async with asyncio.TaskGroup() as tasks:
            while True:
                if mail := await self._claim():
                    await asyncio.wait([tasks.create_task(self.send(mail))], timeout=_SLOW_SECONDS)
                else:
                    await asyncio.sleep(min(self._context.settings.mail_retry_seconds, 1))

    async def _claim(self) -> DueMail | None:
        if len(self._under_way) >= _MOST_AT_ONCE:
            return None
        counts = Counter(self._under_way.values())
        busy = [person for person, count in counts.items() if count >= _MOST_FOR_ONE_PERSON]
        try:
            return await outbox.claim(self._pool, self._under_way, busy)
        except DOWN:
            if self._under_way:  # To break those off would make the server get them twice.
                return None
            raise

    async def send(self, mail: DueMail) -> None:
        self._under_way[mail.id] = mail.person
        try:
            await self._attempt(mail)
            await outbox.end_probe(self._pool, mail)
        except Exception:  # The other mails go on, and this one is due when its lease ends.
            logger.exception("a mail is not sent yet", service="notifier", mail=str(mail.id))
        finally:
            del self._under_way[mail.id]

    async def _attempt(self, mail: DueMail) -> None:
        log = logger.bind(service="notifier", mail=str(mail.id))
        try:
            async with self._leased(mail):
                await self._hand_over(mail)
        except NotWorkingError as error:
            log.warning("the mail server cannot be used", error=str(error))
            pause = self._pause(mail.server_failures + 1)
            await outbox.server_failed(self._pool, mail, str(error), pause)
        except NotTakenError as error:
            if error.for_good:
                log.warning("a mail is refused, and given up", error=error.cause)
                await outbox.give_up(self._pool, mail, error.cause, self._context.clock())
            else:
                log.warning("a mail is not sent yet", error=error.cause)
                await outbox.put_off(self._pool, mail, error.cause, self._pause(mail.attempt))

    def _pause(self, failures: int) -> float:
        return min(pause_after(failures, self._context.settings.mail_retry_seconds), _LONGEST_PAUSE)

    @asynccontextmanager
    async def _leased(self, mail: DueMail) -> AsyncIterator[None]:
        """The lease is short, so that a dead replica's mail soon goes to another."""
        done = asyncio.Event()

        async def keep() -> None:
            while not done.is_set():
                try:
                    await asyncio.wait_for(done.wait(), _RENEW_SECONDS)
                except TimeoutError:
                    with suppress(*DOWN):
                        await outbox.renew(self._pool, mail)

        keeping = asyncio.create_task(keep())
        try:
            yield
        except asyncio.CancelledError:
            keeping.cancel()  # A shutdown must not wait for a database that hangs.
            raise
        finally:
            done.set()
            await keeping  # Or a late renewal could overwrite the pause that follows.

    def _envelope(self, mail: DueMail) -> Envelope:
        try:
            return envelope_of(mail, self._server.sender)
        except ValueError:
            raise NotTakenError(say("mail_server.cannot_be_written"), for_good=True) from None

    async def _hand_over(self, mail: DueMail) -> None:
        envelope = self._envelope(mail)
        async with self._server.session() as smtp:
            await self._server.begin(smtp, envelope)
            await outbox.server_works(self._pool)
            if await outbox.renew(self._pool, mail):
                await self._server.hand_over(smtp, envelope)
                await self._mark_sent(mail)

    async def _mark_sent(self, mail: DueMail) -> None:
        """It outlasts an outage of the database, or the mail would be sent again."""
        now = self._context.clock()
        while True:
            with suppress(*DOWN):
                return await outbox.mark_sent(self._pool, mail, now)
            await asyncio.sleep(1)


async def send_next(context: Context) -> bool:
    """Whether a mail was due."""
    if mail := await outbox.claim(context.log.pool):
        await _Sender(context).send(mail)
    return mail is not None


async def keep_sending(context: Context) -> None:
    if context.settings.smtp_url:
        await _Sender(context).run()
