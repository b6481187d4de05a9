"""Checking that the log is the one that was signed."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import cast

from railcst.eventlog.log import sha256
from railcst.events import Request, decode
from railcst.events.erasures import FileErased

from .checkpoints import Checkpoint, PublicKey
from .erased import AbsentFiles, described
from .findings import Findings, span
from .merkle import Frontier, leaf_hash
from .records import (
    DamagedError,
    Record,
    Records,
    StoredCheckpoint,
    StoredEvent,
    StoredFile,
    seal_of,
)


class Verifier:
    """`kept` are checkpoints from outside the log. With no `keys`, the log's own are taken.

    A `live` log may end in events that are not signed yet. A file may not.
    """

    def __init__(
        self, keys: Sequence[PublicKey] = (), kept: Iterable[Checkpoint] = (), *, live: bool = True
    ) -> None:
        self.findings, self._keys, self._live = Findings(), keys, live
        self._absent, self._time = AbsentFiles(), cast(datetime | None, None)
        self._kept = sorted(kept, key=lambda each: each.size, reverse=True)
        self._tree, self._files, self._position = Frontier(), set[str](), 0
        self._proved = self._foreign = 0
        self._forked = False
        self._own_keys: dict[str, PublicKey] = {}

    def take(self, record: Record) -> None:
        match record:
            case StoredEvent():
                self._event(record)
                while self._kept and self._kept[-1].size <= self._position:
                    self._kept_checkpoint(self._kept.pop())
            case StoredFile():
                self._files.add(record.sha256)
                self.findings.checked["files"] += 1
                if sha256(record.content) != record.sha256:
                    self.findings.add(f"file {record.sha256}", "its content was changed")
            case StoredCheckpoint():
                self._stored_checkpoint(record)

    def _event(self, stored: StoredEvent) -> None:
        found, where, leaf = self.findings, f"event {stored.position}", leaf_hash(stored.body)
        found.checked["events"] += 1
        if stored.position > self._position + 1:
            found.add(span(self._position + 1, stored.position - 1), "missing")
        elif stored.position <= self._position:
            found.add(where, f"out of order, after event {self._position}")
        self._position = max(self._position, stored.position)
        self._tree.push(leaf)
        if leaf != stored.leaf:
            found.add(where, "its bytes were changed")
            return
        if seal_of(stored.position, leaf) != stored.seal:
            found.add(where, "it was moved here from another position")
        try:
            e = decode(stored.body, stored.position)
        except ValueError:
            found.add(where, "it is no event that this release knows")
            return
        if stored.columns not in (None, (e.id, e.stream, e.version, e.type, e.key, e.time)):
            found.add(where, "its id, stream, version, type, key or time differs from its bytes")
        for file in e.data.stored if isinstance(e.data, Request) else ():
            if file.sha256 not in self._files:
                self._absent.note(stored.position, file)
        if isinstance(e.data, FileErased):
            names = {file.name for _, file in self._absent.excuse(e.data)}
            self._files.discard(e.data.sha256)
            found.checked["erasures"] += 1
            again = "" if names else "; a later step has sent it again"
            found.notes.append(
                f"file {', '.join(names) or e.data.sha256} was {described(e)}{again}"
            )
        self._time = e.time

    def _stored_checkpoint(self, stored: StoredCheckpoint) -> None:
        try:
            checkpoint = Checkpoint.parse(stored.note)
            key = self._own_keys.get(stored.public_key) or PublicKey.parse(stored.public_key)
            if checkpoint.size != stored.size or not checkpoint.is_signed_by([key]):
                raise ValueError("its signature is not valid")
        except ValueError as error:
            self.findings.add(f"checkpoint {stored.size}", str(error))
            return
        self._own_keys[stored.public_key] = key
        trusted = key in self._keys or not self._keys
        self._foreign = self._foreign if trusted else checkpoint.size
        self._compare(checkpoint, "checkpoints", trusted)

    def _kept_checkpoint(self, checkpoint: Checkpoint) -> None:
        # The auditor vouches for where it came from, so it counts under an unknown key too.
        self._compare(checkpoint, "kept checkpoints", True)

    def _compare(self, checkpoint: Checkpoint, kind: str, trusted: bool) -> None:
        self.findings.checked[kind] += 1
        if checkpoint.size > self._position:
            where = span(self._position + 1, checkpoint.size)
            self._fork(where, "signed, and cut from the end of the log")
            self._position = checkpoint.size
        elif (checkpoint.size, checkpoint.root) == (self._tree.size, self._tree.root()):
            if trusted and not self._forked:
                self._proved, self.findings.proved_until = checkpoint.size, self._time
        elif not self._forked:  # Every later root differs too.
            where = span(min(self._proved + 1, checkpoint.size), checkpoint.size)
            self._fork(where, f"not what was signed in checkpoint {checkpoint.size}")

    def _fork(self, where: str, cause: str) -> None:
        self._forked = True
        self.findings.contradicts_a_checkpoint |= not self.findings.count
        self.findings.add(where, cause)

    def finish(self) -> Findings:
        found, unproved = self.findings, span(self._proved + 1, self._position)
        found.proved = self._proved
        for position, file in self._absent:
            found.add(
                f"event {position}",
                f"its file {file.name!r} is missing, and no erasure is recorded",
            )
        if self._kept:
            self._kept_checkpoint(self._kept[0])
        if not self._position and not self._live:
            found.add("the export", "it holds no event, so it proves nothing")
        if not self._keys:
            found.notes.append(
                "no public key was given, so the log's own word on who signed it is taken: "
                + (", ".join(self._own_keys) or "nobody")
            )
        if self._forked or self._proved == self._position:
            return found
        if self._foreign > self._proved:
            found.add(unproved, "signed only by a key that is not trusted")
        elif self._keys and not self._proved:
            found.add(unproved, "not covered by any checkpoint of the trusted key")
        elif not self._live:
            found.add(unproved, "not covered by any checkpoint, so anyone could have written it")
        else:
            found.notes.append(f"not covered by a checkpoint yet: {unproved}")
        return found


async def verify(
    records: Records,
    keys: Sequence[PublicKey] = (),
    kept: Iterable[Checkpoint] = (),
    *,
    live: bool = True,
) -> Findings:
    verifier = Verifier(keys, kept, live=live)
    try:
        async for record in records:
            verifier.take(record)
    except DamagedError as error:
        verifier.findings.add(error.problems[0].where, error.problems[0].cause)
    return verifier.finish()
