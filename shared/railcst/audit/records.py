"""The whole log as one stream of records, from the database or from an export."""

import json
from base64 import b64decode, b64encode
from collections.abc import AsyncGenerator, AsyncIterator, Iterator
from contextlib import aclosing, asynccontextmanager, suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import IO, Any

from railcst.eventlog import END
from railcst.eventlog.database import Connection, Pool
from railcst.eventlog.log import fetch_files
from railcst.events import Request, RequestWithFiles, decode
from railcst.events.erasures import FileErased
from railcst.formats import InputError, Remark
from railcst.formats.limits import MEGABYTE

from .proofs import UnsignedError, signed_head

_HEADER = {"format": "railcst-log", "version": 1}
_BATCH = 200
_LONGEST_LINE = 512 * MEGABYTE
"""The reading of the largest submission is one event."""


@dataclass(frozen=True, slots=True)
class StoredEvent:
    position: int
    body: bytes
    leaf: bytes
    seal: bytes
    columns: tuple[object, ...] | None = None
    """The database's copies of id, stream, version, type, key and time, which queries go by."""


@dataclass(frozen=True, slots=True)
class StoredFile:
    """It comes before the first event that points to it."""

    sha256: str
    content: bytes


@dataclass(frozen=True, slots=True)
class StoredCheckpoint:
    """It comes after the last event that it covers."""

    size: int
    public_key: str
    note: str


Record = StoredEvent | StoredFile | StoredCheckpoint
Records = AsyncIterator[Record]


def seal_of(position: int, leaf: bytes) -> bytes:
    return sha256(position.to_bytes(8, signed=True) + leaf).digest()


def _files_of(body: bytes) -> list[str]:
    with suppress(ValueError):  # Verification reports it.
        if isinstance(request := decode(body).data, Request):
            return [each.sha256 for each in request.stored]
    return []


async def _checkpoints(connection: Connection, after: int, until: int) -> list[StoredCheckpoint]:
    query = """SELECT size, public_key, note FROM checkpoints
               WHERE size > $1 AND size <= $2 ORDER BY size, number"""
    return [StoredCheckpoint(*row) for row in await connection.fetch(query, after, until)]


@asynccontextmanager
async def _snapshot(pool: Pool) -> AsyncIterator[Connection]:
    async with (
        pool.acquire() as connection,
        connection.transaction(isolation="repeatable_read", readonly=True),
    ):
        yield connection


async def from_database(pool: Pool) -> AsyncGenerator[Record]:
    """One snapshot, so it can be taken while the services run."""
    async with _snapshot(pool) as connection, aclosing(_records(connection, END)) as records:
        async for record in records:
            yield record


async def wait_for_checkpoint(pool: Pool, seconds: float = 15) -> bool:
    """Until all that is in the log now is signed. False if it is empty, or nobody ever signs."""
    if not (head := await pool.fetchval("SELECT max(position) FROM events")):
        return False
    try:
        await signed_head(pool, head, seconds)
    except UnsignedError as error:
        if await pool.fetchval("SELECT EXISTS (SELECT FROM checkpoints)"):
            raise UnsignedError(f"{error}. For a backup all the same, export as unsigned") from None
        return False
    return True


async def signed_records(pool: Pool) -> AsyncGenerator[Record]:
    """Up to the latest checkpoint."""
    while True:
        async with _snapshot(pool) as connection:
            size = await connection.fetchval("SELECT max(size) FROM checkpoints")
            # An erasure past the end would leave its file missing without a word.
            query = "SELECT max(position) FROM events WHERE position > $1 AND type = $2"
            if not (erasure := await connection.fetchval(query, size, FileErased.kind)):
                async with aclosing(_records(connection, size)) as records:
                    async for record in records:
                        yield record
                return
        await signed_head(pool, erasure, 15)


async def _records(connection: Connection, until: int) -> AsyncGenerator[Record]:
    query = f"""SELECT position, body, leaf, seal, id::text, stream, version, type, key, time
                FROM events WHERE position > $1 AND position <= $2
                ORDER BY position LIMIT {_BATCH}"""
    last, seen, with_files = -END, set[str](), set(RequestWithFiles.kinds())
    while rows := await connection.fetch(query, last, until):
        signed = await _checkpoints(connection, last, last := rows[-1]["position"])
        for row in rows:
            for name in _files_of(row["body"]) if row["type"] in with_files else ():
                if name not in seen:
                    seen.add(name)
                    for found in (await fetch_files(connection, [name])).items():
                        yield StoredFile(*found)
            if row["type"] == FileErased.kind:  # If it is sent again, it is needed again.
                seen.discard(row["stream"].partition("/")[2])
            yield StoredEvent(row[0], row[1], row[2], row[3], tuple(row)[4:])
            while signed and signed[0].size <= row["position"]:
                yield signed.pop(0)
    for checkpoint in await _checkpoints(connection, last, END):
        yield checkpoint


def _line(record: Record) -> dict[str, Any]:
    match record:
        case StoredEvent():
            # As text, not as an object: the hashes are of its exact bytes.
            text = record.body.decode(errors="surrogateescape")
            hashes = {"leaf": record.leaf.hex(), "seal": record.seal.hex()}
            return {"position": record.position, "event": text, **hashes}
        case StoredFile():
            return {"file": record.sha256, "base64": b64encode(record.content).decode()}
    return {"checkpoint": record.note, "size": record.size, "public_key": record.public_key}


async def exported(records: Records) -> AsyncGenerator[bytes]:
    """As JSON Lines."""
    count = 0
    yield json.dumps(_HEADER).encode() + b"\n"
    async for record in records:
        count += 1
        yield json.dumps(_line(record)).encode() + b"\n"
    yield json.dumps({"end": count}).encode() + b"\n"


async def export(records: Records, stream: IO[bytes]) -> None:
    async for line in exported(records):
        stream.write(line)


def _record(line: Any) -> Record:
    match line:
        case {"position": int(at), "event": str(text), "leaf": str(leaf), "seal": str(seal)} if (
            abs(at) < END
        ):
            body = text.encode(errors="surrogateescape")
            return StoredEvent(at, body, bytes.fromhex(leaf), bytes.fromhex(seal))
        case {"file": str(name), "base64": str(content)}:
            return StoredFile(name, b64decode(content))
        case {"checkpoint": str(note), "size": int(size), "public_key": str(key)}:
            return StoredCheckpoint(size, key, note)
    raise ValueError("neither an event, a file nor a checkpoint")


class DamagedError(InputError):
    """The file starts as an export, and does not go on as one."""


def _read(path: Path, stream: IO[bytes]) -> Iterator[Record]:
    number, records, ended = 0, 0, False
    for text in iter(lambda: stream.readline(_LONGEST_LINE), b""):
        number += 1
        if not text.strip():
            continue
        try:
            line = json.loads(text)
            if number == 1 and line != _HEADER:
                raise ValueError(f"an export of this release starts with {json.dumps(_HEADER)}")
            ended = isinstance(line, dict) and "end" in line
            if ended and line["end"] != records:
                raise ValueError(f"it counts {line['end']} records, but {records} came before it")
            if number > 1 and not ended:
                records += 1
                yield _record(line)
        except (ValueError, RecursionError) as error:
            cause = Remark(str(path), f"line {number}", f"not part of an export: {error}")
            raise (DamagedError if number > 1 else InputError)([cause]) from None
    if not ended:
        cause = Remark(str(path), f"line {number}", "the export is cut short: its end is missing")
        raise (
            DamagedError([cause]) if number else InputError([Remark(str(path), "", "it is empty")])
        )


async def from_file(path: Path) -> Records:
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError([Remark(str(path), "", f"cannot be read: {error.strerror}")]) from None
    with stream:
        for record in _read(path, stream):
            yield record
