"""Signing the log. The key, and a journal of all that it signed, are outside the database."""

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from railcst.eventlog.database import Connection, Pool
from railcst.formats.errors import BadValueError

from .checkpoints import Checkpoint, Signer
from .merkle import Frontier


class ForkError(Exception):
    """The log does not continue what was signed before."""


def journal_of(key_file: Path) -> Path:
    return key_file.with_name(key_file.name + ".journal")


def read_journal(key_file: Path) -> Iterator[Checkpoint]:
    with suppress(FileNotFoundError), journal_of(key_file).open("rb") as lines:
        for line in lines:
            with suppress(ValueError):  # A line that a crash cut short.
                yield Checkpoint.parse(json.loads(line))


def load_signer(key_file: Path, origin: str | None = None) -> Signer:
    """Makes the key if there is none."""
    if not key_file.exists():
        with tempfile.NamedTemporaryFile("w", dir=key_file.parent) as draft:
            print(Signer.generate(origin).secret(), file=draft, flush=True)
            os.fsync(draft.fileno())
            with suppress(FileExistsError):  # Another replica was first.
                os.link(draft.name, key_file)
    try:
        return Signer.parse(key_file.read_text(errors="replace"))
    except BadValueError as error:
        raise BadValueError(f"{key_file}: {error}") from None


async def store_checkpoint(connection: Connection | Pool, size: int, key: str, note: str) -> None:
    query = "INSERT INTO checkpoints VALUES ($1, $2, $3) ON CONFLICT DO NOTHING"
    await connection.execute(query, size, key, note)


class Notary:
    def __init__(self, pool: Pool, key_file: Path, origin: str | None = None) -> None:
        self._pool, self._key_file, self._signer = pool, key_file, load_signer(key_file, origin)
        self._last = max(read_journal(key_file), key=lambda each: each.size, default=None)
        self._frontier, self._stored = Frontier(), 0

    async def _extend(self) -> None:
        """Reads the new leaves, and checks that they go on from the last signed root."""
        tree, last = self._frontier, self._last
        query = "SELECT position, leaf FROM events WHERE position > $1 ORDER BY 1 LIMIT 10000"
        while rows := await self._pool.fetch(query, tree.size):
            for position, leaf in rows:
                if position != tree.size + 1:
                    raise ForkError(f"event {tree.size + 1} is missing")
                tree.push(leaf)
                if last and last.size == tree.size and last.root != tree.root():
                    raise ForkError(f"the first {last.size} events are not those that were signed")
        if last and tree.size < last.size:
            raise ForkError(f"the log has {tree.size} events, but {last.size} were signed")

    async def sign(self) -> None:
        """Covers the whole log. Raises ForkError rather than sign a rewritten one."""
        try:
            await self._extend()
        except ForkError:
            self._frontier = Frontier()
            raise
        if (size := self._frontier.size) == self._stored:
            return
        checkpoint = self._signer.sign(size, self._frontier.root())
        if self._last is None or self._last.size < size:
            with journal_of(self._key_file).open("a") as journal:
                journal.write(f"\n{json.dumps(checkpoint.note)}")
                journal.flush()
                os.fsync(journal.fileno())
            self._last = checkpoint
        await store_checkpoint(self._pool, size, str(self._signer.public), checkpoint.note)
        self._stored = size
