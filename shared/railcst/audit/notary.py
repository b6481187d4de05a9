"""Signing the log. The key, and a journal of all that it signed, are outside the database."""

import asyncio
import fcntl
import json
import os
import tempfile
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from railcst.eventlog.database import Connection, Pool
from railcst.eventlog.log import wait_for_standby
from railcst.formats.errors import BadValueError

from .checkpoints import Checkpoint, Signer
from .merkle import Frontier

_LEAVES = "SELECT position, leaf FROM events WHERE position >= $1 ORDER BY 1 LIMIT 10000"


class ForkError(Exception):
    """The log does not continue what was signed before."""


def journal_of(key_file: Path) -> Path:
    return key_file.with_name(key_file.name + ".journal")


def _checkpoints_in(lines: Iterable[bytes]) -> Iterator[Checkpoint]:
    for line in lines:
        with suppress(ValueError):  # A line that a crash cut short.
            yield Checkpoint.parse(json.loads(line))


def read_journal(key_file: Path) -> Iterator[Checkpoint]:
    with suppress(FileNotFoundError), journal_of(key_file).open("rb") as lines:
        yield from _checkpoints_in(lines)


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
        self._last: Checkpoint | None = None
        self._journal_read = 0
        self._frontier, self._last_leaf = Frontier(), b""

    @asynccontextmanager
    async def _journal(self) -> AsyncIterator[BinaryIO]:
        """Replicas take turns, and each first learns what the others have signed."""
        with journal_of(self._key_file).open("a+b") as journal:
            while True:
                with suppress(BlockingIOError):
                    fcntl.flock(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                await asyncio.sleep(0.01)
            journal.seek(self._journal_read)
            for checkpoint in _checkpoints_in(journal):
                if self._last is None or checkpoint.size > self._last.size:
                    self._last = checkpoint
            self._journal_read = journal.tell()
            yield journal

    async def _extend(self) -> None:
        """Reads the new leaves, and checks that they go on from the last signed root."""
        tree, last = self._frontier, self._last
        while True:
            # With the last leaf that we hold, in one snapshot: the database may be another by now.
            rows = await self._pool.fetch(_LEAVES, tree.size)
            if tree.size and (not rows or tuple(rows.pop(0)) != (tree.size, self._last_leaf)):
                tree = self._frontier = Frontier()
                continue
            if not rows:
                break
            for position, leaf in rows:
                if position != tree.size + 1:
                    raise ForkError(f"event {tree.size + 1} is missing")
                tree.push(leaf)
                self._last_leaf = leaf
                if last and last.size == tree.size and last.root != tree.root():
                    raise ForkError(f"the first {last.size} events are not those that were signed")
        if last and tree.size < last.size:
            raise ForkError(f"the log has {tree.size} events, but {last.size} were signed")

    async def _what_is_lost(self) -> str:
        roots = {each.size: each.root for each in read_journal(self._key_file)}
        tree, intact = Frontier(), 0
        while rows := await self._pool.fetch(_LEAVES, tree.size + 1):
            if rows[0]["position"] != tree.size + 1:
                break
            for _, leaf in rows:
                tree.push(leaf)
                if tree.size in roots and roots[tree.size] == tree.root():
                    intact = tree.size
        if not roots:
            return "nothing had been signed"
        time = await self._pool.fetchval("SELECT time FROM events WHERE position = $1", intact)
        since = f"after {time:%Y-%m-%d %H:%M:%S} UTC" if time else "from the start"
        return (
            f"some or all of the signed events {intact + 1} to {max(roots)} are lost or changed, "
            f"so the steps that were accepted {since} must be checked"
        )

    async def sign(self) -> None:
        """Covers the whole log. Raises ForkError rather than sign a rewritten one."""
        async with self._journal() as journal:
            try:
                await self._extend()
            except ForkError as error:
                self._frontier = Frontier()
                raise ForkError(f"{error}; {await self._what_is_lost()}") from None
            size, key = self._frontier.size, str(self._signer.public)
            query = "SELECT true FROM checkpoints WHERE size = $1 AND public_key = $2"
            is_in_journal = self._last is not None and self._last.size == size
            if not size or (is_in_journal and await self._pool.fetchval(query, size, key)):
                return
            checkpoint = self._signer.sign(size, self._frontier.root())
            if not is_in_journal:
                await self._check_replicated()
                journal.write(f"\n{json.dumps(checkpoint.note)}".encode())
                journal.flush()
                os.fsync(journal.fileno())
                self._last = checkpoint
        await store_checkpoint(self._pool, size, key, checkpoint.note)

    async def _check_replicated(self) -> None:
        """That what we are about to sign will outlive a failover."""
        async with self._pool.acquire() as connection:
            query = "SELECT leaf FROM events WHERE position = $1"
            if await connection.fetchval(query, self._frontier.size) != self._last_leaf:
                raise ConnectionError("the database changed while its log was read")
            await wait_for_standby(connection)
