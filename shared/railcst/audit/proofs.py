"""Proofs against the latest checkpoint."""

import asyncio
from base64 import b64encode
from collections.abc import Iterable

from pydantic import BaseModel

from railcst.eventlog.database import Pool

from .merkle import Tree


class Head(BaseModel):
    size: int
    checkpoint: str
    """A C2SP signed note."""
    public_key: str


class UnsignedError(Exception):
    """No checkpoint covers what is to be proved."""


async def signed_head(
    pool: Pool, covering: int = 1, wait: float = 5, *, first: bool = False
) -> Head:
    """The latest checkpoint, or the first, that covers a position."""
    query = f"""SELECT size, note, public_key FROM checkpoints WHERE size >= $1
                ORDER BY size {"" if first else "DESC"}, number DESC LIMIT 1"""
    deadline = asyncio.get_running_loop().time() + wait
    while not (row := await pool.fetchrow(query, covering)):
        if asyncio.get_running_loop().time() >= deadline:
            raise UnsignedError(
                f"no checkpoint covers event {covering} yet; the relay signs while it runs"
            )
        await asyncio.sleep(0.05)
    return Head(size=row[0], checkpoint=row[1], public_key=row[2])


async def tree_of(pool: Pool, size: int) -> Tree:
    query = "SELECT string_agg(leaf, '' ORDER BY position) FROM events WHERE position <= $1"
    leaves = await pool.fetchval(query, size) or b""
    if len(leaves) != 32 * size:
        raise UnsignedError("the log is not the one that was signed; run railcst audit verify")
    return await asyncio.to_thread(Tree, (leaves[i : i + 32] for i in range(0, len(leaves), 32)))


def encoded(hashes: Iterable[bytes]) -> list[str]:
    return [b64encode(each).decode() for each in hashes]
