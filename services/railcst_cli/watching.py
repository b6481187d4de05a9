"""`railcst audit watch`."""

import asyncio
from pathlib import Path

import httpx
import typer

from railcst.audit.checkpoints import Checkpoint, PublicKey
from railcst.audit.watch import BrokenPromiseError, Witness
from railcst.formats.output import printable

from .auditing import public_keys
from .client import Client
from .errors import CommandError, UsageError
from .output import tell


async def _witness(client: Client, folder: Path, keys: list[str] | None) -> Witness:
    if keys or (folder / "key.txt").exists():
        witness = Witness(folder, trusted := public_keys(keys or [str(folder / "key.txt")]))
    else:
        trusted = [PublicKey.parse((await client.get("/checkpoint"))["public_key"])]
        tell(f"note: no --key is given, so the log's own is trusted from now on: {trusted[0]}")
        witness = Witness(folder, trusted)
    if witness.last and not witness.last.is_signed_by(trusted):
        raise UsageError(
            f"{folder} keeps checkpoints of another key; give that too, or another --keep"
        )
    if not (folder / "key.txt").exists() and witness.last is None and not keys:
        witness.keep("key.txt", f"{trusted[0]}\n")
    return witness


def _has_no_checkpoint(error: CommandError) -> bool:
    if error.code:
        return error.code == "portal.not_signed"
    # A portal of an earlier release gives no codes, and its words no longer change.
    return "no checkpoint covers event 1 " in str(error)


async def _look(client: Client, witness: Witness) -> bool:
    try:
        head = await client.get("/checkpoint")
    except CommandError as error:
        if witness.last and _has_no_checkpoint(error):
            raise BrokenPromiseError("the log has shrunk to nothing", witness.last, "") from None
        raise
    if witness.last and Checkpoint.parse(head["checkpoint"]).size > witness.last.size:
        head = await client.get("/checkpoint/consistency", earlier=witness.last.size)
    return witness.take(head["checkpoint"], head.get("proof", ()))


def _give_evidence(witness: Witness, broken: BrokenPromiseError) -> None:
    kept = broken.kept.note if broken.kept else "none\n"
    text = f"FAILED: {broken}.\n\nKept before:\n{kept}\nOffered now:\n{broken.offered or 'none'}"
    print(printable(text))
    name = f"evidence-{broken.kept.size if broken.kept else 0}.txt"
    tell(f"Both notes are kept in {witness.keep(name, text)}.")


async def watch(client: Client, folder: Path, keys: list[str] | None, every: float | None) -> None:
    """With no `every`, it looks once."""
    witness = await _witness(client, folder, keys)
    while True:
        before = witness.last.size if witness.last else 0
        try:
            is_new = await _look(client, witness)
        except BrokenPromiseError as broken:
            _give_evidence(witness, broken)
            raise typer.Exit(1) from None
        except (CommandError, httpx.HTTPError) as error:
            if every is None or isinstance(error, UsageError):
                raise
            tell(f"warning: nothing is proved this time: {error}")
        else:
            assert witness.last
            how = f"extends that of {before}" if before else "is the first that is kept"
            if is_new or every is None:
                said = how if is_new else "is the one that was kept"
                print(f"OK: the checkpoint of {witness.last.size} events {said}.", flush=True)
        if every is None:
            return
        await asyncio.sleep(every)
