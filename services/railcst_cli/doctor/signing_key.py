"""The signing key, and whether the log continues its journal."""

import os
from pathlib import Path

from railcst.audit.merkle import Frontier
from railcst.audit.notary import journal_of, load_signer, read_journal
from railcst.eventlog.database import Connection
from railcst.formats.errors import BadValueError

from .findings import Finding, Status


async def _continues_the_journal(connection: Connection, key_file: Path) -> bool:
    last = max(read_journal(key_file), key=lambda each: each.size, default=None)
    if last is None:
        return True
    tree = Frontier()
    query = "SELECT leaf FROM events WHERE position <= $1 ORDER BY position"
    async with connection.transaction(readonly=True):
        async for (leaf,) in connection.cursor(query, last.size, prefetch=10_000):
            tree.push(leaf)
    return (tree.size, tree.root()) == (last.size, last.root)


async def _judge(key_file: Path, connection: Connection | None) -> tuple[Status, str]:
    journal, signed_by = journal_of(key_file), None
    if connection:
        query = "SELECT array_agg(DISTINCT public_key) FROM checkpoints"
        signed_by = await connection.fetchval(query)
    if not os.access(journal if os.path.exists(journal) else key_file.parent, os.W_OK):
        return Status.WRONG, f"{journal} cannot be written. Check its folder, and who owns it"
    if not os.path.exists(key_file):
        if signed_by or os.path.exists(journal):
            remedy = "Put it back from your backup, or the relay will make a new key"
            return Status.WRONG, f"{key_file} is missing, but the log was signed before. {remedy}"
        return Status.OK, f"the relay will make {key_file} when it starts"
    public = str(load_signer(key_file).public)
    if connection and not await _continues_the_journal(connection, key_file):
        cause = f"the log does not continue {journal}, so the relay refuses to sign"
        return Status.WRONG, f"{cause}. Check that the key is this log's; see railcst parked list"
    if signed_by and public not in signed_by:
        return Status.WARNING, f"another key signed this log. Check that {key_file} is meant"
    if os.stat(key_file).st_mode & 0o007:
        return Status.WARNING, f"every user may open {key_file}. Run chmod 600 on it"
    return Status.OK, f"its public key is {public}"


async def try_signing_key(key_file: Path | None, connection: Connection | None) -> Finding:
    """Without a connection to a log, only the files are tried."""
    if key_file is None:
        detail = "RAILCST_SIGNING_KEY_FILE is not set. The relay needs it, or signs nothing"
        return Finding("signing key", Status.SKIPPED, detail)
    try:
        return Finding("signing key", *await _judge(key_file, connection))
    except (BadValueError, OSError) as error:
        detail = f"{key_file} cannot be used: {error}. Check RAILCST_SIGNING_KEY_FILE"
        return Finding("signing key", Status.WRONG, detail)
