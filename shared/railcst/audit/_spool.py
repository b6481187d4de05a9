"""The part of the log that a replay has passed, on disk so that memory does not grow with it."""

import sqlite3
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from railcst.events import Event, Fact, decode

_SCHEMA = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE events (
        position INTEGER PRIMARY KEY, id TEXT, stream TEXT, version INTEGER, type TEXT, body BLOB);
    CREATE INDEX by_id ON events (id);
    CREATE INDEX by_stream ON events (stream, position);
    CREATE TABLE files (sha256 TEXT PRIMARY KEY, content BLOB);
"""


class MissingFileError(KeyError):
    """Its argument is the hash."""


class Spool(Mapping[str, bytes]):
    """As a mapping, it holds the stored files. It is a `History` too."""

    def __init__(self) -> None:
        self._db = sqlite3.connect("")  # A private temporary file.
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def add(self, e: Event[Fact]) -> None:
        row = e.position, e.id, e.stream, e.version, e.type, e.body
        self._db.execute("INSERT OR REPLACE INTO events VALUES (?, ?, ?, ?, ?, ?)", row)

    def add_file(self, sha256: str, content: bytes) -> None:
        self._db.execute("INSERT OR REPLACE INTO files VALUES (?, ?)", (sha256, content))

    def _first(self, columns: str, condition: str, *values: object) -> Any:
        query = f"SELECT {columns} FROM events WHERE {condition} ORDER BY position DESC LIMIT 1"
        return self._db.execute(query, values).fetchone()

    def by_id(self, event_id: str) -> Event[Fact] | None:
        row = self._first("body, position, type", "id = ?", event_id)
        return decode(*row) if row else None

    def as_of(self, stream: str, position: int) -> Event[Fact] | None:
        row = self._first("body, position, type", "stream = ? AND position <= ?", stream, position)
        return decode(*row) if row else None

    def _all(self, condition: str, *values: object) -> list[Event[Fact]]:
        query = f"SELECT body, position, type FROM events WHERE {condition} ORDER BY position"
        return [decode(*row) for row in self._db.execute(query, values)]

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        return self._all("stream = ?", name)

    def requests(self, kinds: Collection[str]) -> Sequence[Event[Fact]]:
        marks = ", ".join("?" * len(kinds))
        return self._all(f"stream IN (SELECT stream FROM events WHERE type IN ({marks}))", *kinds)

    def file(self, sha256: str) -> bytes | None:
        return self[sha256]  # Raises, so that replay learns which file a decision lacks.

    def version_of(self, stream: str) -> int:
        row = self._first("version", "stream = ?", stream)
        return int(row[0]) if row else 0

    def __getitem__(self, sha256: str) -> bytes:
        query = "SELECT content FROM files WHERE sha256 = ?"
        if row := self._db.execute(query, (sha256,)).fetchone():
            return bytes(row[0])
        raise MissingFileError(sha256)

    def __iter__(self) -> Iterator[str]:
        return (row[0] for row in self._db.execute("SELECT sha256 FROM files"))

    def __len__(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM files").fetchone()[0])
