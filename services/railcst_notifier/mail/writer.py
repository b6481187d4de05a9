"""Writing mail from the log: one to each person for each step."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from uuid import UUID, uuid5

from railcst.access import people
from railcst.access.people import Person
from railcst.audit import proofs
from railcst.eventlog.database import Connection
from railcst.eventlog.reading import decode_rows
from railcst.events.cases import CaseOverdue
from railcst.formats.output import printable
from railcst.messaging import Context
from railcst.runtime import progress

from . import news
from .paragraphs import Paragraph
from .reminders import reminders
from .sent import Sent

_MAILS = UUID("6d1a7c0e-2009-4460-8ec0-7a11c57000a6")
_PATIENCE_SECONDS = 600
"""How long a log that never settles may hold mail up."""


def _body(person: Person, paragraphs: Sequence[Paragraph], url: str, checkpoint: str) -> str:
    parts = [f"Dear {person.name},", *(f"{each.text}\n{url}{each.page}" for each in paragraphs)]
    parts.append("Articles and points are those of Commission Decision 2009/460/EC.")
    if checkpoint:
        parts.append(
            "Please keep this mail. The signed checkpoint below lets you prove later that the "
            f"record up to now has not been changed.\n\n{checkpoint}"
        )
    return printable("\n\n".join(parts))


class MailWriter:
    def __init__(self, context: Context) -> None:
        self._context, self._log = context, context.log

    async def run(self) -> None:
        clock = asyncio.get_running_loop().time
        last = clock()
        while True:
            await asyncio.sleep(self._context.settings.checkpoint_seconds)
            # Once it has settled, all that follows from each step is in the log.
            moment = await progress.moment(self._log.pool)
            if moment.settled == moment.head or clock() - last > _PATIENCE_SECONDS:
                await self.write(moment.head)
                last = clock()

    async def write(self, head: int) -> None:
        """The mails and the cursor in one transaction, so that each is written once."""
        async with self._log.pool.acquire() as connection, connection.transaction():
            query = "SELECT position, reminders_after FROM mail_cursor FOR UPDATE SKIP LOCKED"
            if (cursor := await connection.fetchrow(query)) is None:
                return
            if readers := await people.list_people(connection):
                occasions = await self._news(connection, cursor["position"], head)
                occasions |= await self._reminders(
                    connection, readers, head, cursor["reminders_after"]
                )
                checkpoint = await self._checkpoint(head) if any(occasions.values()) else ""
                for occasion, paragraphs in occasions.items():
                    for person in (each for each in readers if each.email):
                        await self._store(connection, occasion, person, paragraphs, checkpoint)
            if head > cursor["position"]:
                await connection.execute("UPDATE mail_cursor SET position = $1", head)

    async def _news(
        self, connection: Connection, after: int, head: int
    ) -> dict[str, list[Paragraph]]:
        rows = await connection.fetch(
            """SELECT body, position, type FROM events
               WHERE position > $1 AND position <= $2 AND type = ANY($3) ORDER BY position""",
            *(after, head, [kind for fact in news.KINDS for kind in fact.kinds()]),
        )
        first, found = dict[str, str](), dict[str, list[Paragraph]]()
        sent, ledger = Sent(self._log), await self._context.snapshots.shared_at(head)
        for event in await asyncio.to_thread(decode_rows, rows):
            # Due dates that pass together are one occasion.
            step = "overdue" if event.type == CaseOverdue.kind else event.correlation
            for paragraph in await news.paragraphs_of(self._log, sent, ledger, event):
                found.setdefault(first.setdefault(step, event.id), []).append(paragraph)
        return found

    async def _reminders(
        self, connection: Connection, readers: Sequence[Person], head: int, after: date
    ) -> dict[str, list[Paragraph]]:
        ledger, now = await self._context.snapshots.shared_at(head), self._context.clock()
        sent = {row[0] for row in await connection.fetch("SELECT name FROM reminders")}
        states = {each.state for each in readers if each.state}
        due = [
            each
            for each in reminders(ledger, states, now.date(), sent)
            if each.since > after and each.name not in sent and each.is_due(readers)
        ]
        rows = [(each.name, now if each.paragraph and not each.ends else None) for each in due]
        await connection.executemany("INSERT INTO reminders (name, written) VALUES ($1, $2)", rows)
        paragraphs = [each.paragraph for each in due if each.paragraph]
        return {" ".join(each.name for each in due): paragraphs}

    async def _checkpoint(self, head: int) -> str:
        """One that covers what the mail tells, or else the latest."""
        for covering, wait in ((head, 5), (1, 0)):
            with suppress(proofs.UnsignedError):
                return (await proofs.signed_head(self._log.pool, covering, wait)).checkpoint
        return ""

    async def _store(
        self,
        connection: Connection,
        occasion: str,
        person: Person,
        paragraphs: Sequence[Paragraph],
        checkpoint: str,
    ) -> None:
        if not (own := [each for each in paragraphs if each.is_for(person)]):
            return
        own.sort(key=lambda each: each.case is None)
        settings, more = self._context.settings, len(own) - 1
        await connection.execute(
            """INSERT INTO mails (id, person, subject, body, cases, written, not_before)
               VALUES ($1, $2, $3, $4, $5, $6, CASE WHEN $7 THEN now() ELSE 'infinity' END)
               ON CONFLICT DO NOTHING""",
            uuid5(_MAILS, f"{occasion} {person.id}"),
            person.id,
            f"{own[0].subject}, and {more} more" if more else own[0].subject,
            _body(person, own, settings.portal_url, checkpoint),
            [each.case for each in own if each.case],
            self._context.clock(),
            settings.smtp_url is not None,
        )
