"""Writing mail from the log: one to each person for each step."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from uuid import UUID, uuid5

from railcst.access import people
from railcst.access.mail_words import translation_note
from railcst.access.people import Person
from railcst.audit import proofs
from railcst.deciding import Ledger
from railcst.eventlog.database import Connection
from railcst.eventlog.reading import decode_rows
from railcst.events import Event, Fact
from railcst.events.cases import CaseOverdue
from railcst.formats.output import printable
from railcst.messaging import Context
from railcst.runtime import progress
from railcst.text.language import speaking
from railcst.text.translation import spoken, tr, tr_count

from . import news
from .paragraphs import Paragraph, Reminder
from .reminders import reminders
from .sent import Sent

_MAILS = UUID("6d1a7c0e-2009-4460-8ec0-7a11c57000a6")
_PATIENCE_SECONDS = 600
"""How long a log that never settles may hold mail up."""


Occasions = dict[str, list[Paragraph]]
"""By a name that is the same in every language, as a mail's id is made from it."""


def _subject(paragraphs: Sequence[Paragraph]) -> str:
    first, more = spoken(paragraphs[0].subject), len(paragraphs) - 1
    if not more:
        return first
    return tr_count(
        "{subject}, and {count} more", "{subject}, and {count} more", more, subject=first
    )


def _body(person: Person, paragraphs: Sequence[Paragraph], url: str, checkpoint: str) -> str:
    parts = [tr("Dear {name},", name=person.name)]
    parts += (f"{spoken(each.text)}\n{url}{each.page}" for each in paragraphs)
    parts.append(tr("Articles and points are those of Commission Decision 2009/460/EC."))
    parts += translation_note(*(f"{url}{each.page}" for each in paragraphs))
    if checkpoint:
        keep = tr(
            "Please keep this mail. The signed checkpoint below lets you prove later that the "
            "record up to now has not been changed."
        )
        parts += (keep, checkpoint)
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
                events = await self._events(connection, cursor["position"], head)
                await self._write(connection, readers, events, head, cursor["reminders_after"])
            if head > cursor["position"]:
                await connection.execute("UPDATE mail_cursor SET position = $1", head)

    async def _write(
        self,
        connection: Connection,
        readers: Sequence[Person],
        events: Sequence[Event[Fact]],
        head: int,
        reminders_after: date,
    ) -> None:
        ledger, now = await self._context.snapshots.shared_at(head), self._context.clock()
        reminded = {row[0] for row in await connection.fetch("SELECT name FROM reminders")}
        states, sent = {each.state for each in readers if each.state}, Sent(self._log)
        by_language: dict[str, Occasions] = {}
        due: list[Reminder] = []
        for language in {each.mail_language for each in readers}:
            with speaking(language):
                by_language[language] = await self._news(events, sent, ledger)
                due = [
                    each
                    for each in reminders(ledger, states, now.date(), reminded)
                    if each.since > reminders_after
                    and each.name not in reminded
                    and each.is_due(readers)
                ]
            paragraphs = [each.paragraph for each in due if each.paragraph]
            by_language[language][" ".join(each.name for each in due)] = paragraphs
        # The same reminders are due in every language.
        rows = [(each.name, now if each.paragraph and not each.ends else None) for each in due]
        await connection.executemany("INSERT INTO reminders (name, written) VALUES ($1, $2)", rows)
        if not any(any(each.values()) for each in by_language.values()):
            return
        checkpoint = await self._checkpoint(head)
        for person in (each for each in readers if each.email):
            with speaking(person.mail_language):
                for occasion, paragraphs in by_language[person.mail_language].items():
                    await self._store(connection, occasion, person, paragraphs, checkpoint)

    async def _events(self, connection: Connection, after: int, head: int) -> Sequence[Event[Fact]]:
        rows = await connection.fetch(
            """SELECT body, position, type FROM events
               WHERE position > $1 AND position <= $2 AND type = ANY($3) ORDER BY position""",
            *(after, head, [kind for fact in news.KINDS for kind in fact.kinds()]),
        )
        return await asyncio.to_thread(decode_rows, rows)

    async def _news(self, events: Sequence[Event[Fact]], sent: Sent, ledger: Ledger) -> Occasions:
        first, found = dict[str, str](), Occasions()
        for event in events:
            # Due dates that pass together are one occasion.
            step = "overdue" if event.type == CaseOverdue.kind else event.correlation
            for paragraph in await news.paragraphs_of(self._log, sent, ledger, event):
                found.setdefault(first.setdefault(step, event.id), []).append(paragraph)
        return found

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
        settings = self._context.settings
        await connection.execute(
            """INSERT INTO mails (id, person, subject, body, cases, written, not_before, language)
               VALUES ($1, $2, $3, $4, $5, $6, CASE WHEN $7 THEN now() ELSE 'infinity' END, $8)
               ON CONFLICT DO NOTHING""",
            uuid5(_MAILS, f"{occasion} {person.id}"),
            person.id,
            _subject(own),
            _body(person, own, settings.portal_url, checkpoint),
            [each.case for each in own if each.case],
            self._context.clock(),
            settings.smtp_url is not None,
            person.mail_language,
        )
