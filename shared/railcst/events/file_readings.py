"""What was read from a step's files. It is decided on this record, now and in every replay."""

from typing import Any, Self

from railcst.formats import Contents, Entry, Remark
from railcst.formats.model import AccidentRow
from railcst.method import TargetSet

from .base import Fact, Model


class ReturnRead(Model):
    state: str
    year: int
    entries: tuple[Entry, ...]


class FileReading(Fact):
    """No ledger holds it, as it can be large and never changes."""

    family = "reading"
    topic = "answers"
    request: str
    returns: tuple[ReturnRead, ...]
    accidents: tuple[AccidentRow, ...]
    target_sets: tuple[TargetSet, ...]
    notes: tuple[Remark, ...] = ()
    reader: int | None = None
    """The reader's version. None for a step of a release that recorded none."""

    @property
    def path(self) -> tuple[object, ...]:
        return (self.request,)

    @classmethod
    def of(cls, request: str, contents: Contents, **more: Any) -> Self:
        returns = contents.returns.items()
        return cls(
            request=request,
            returns=tuple(ReturnRead(state=s, year=y, entries=e) for (s, y), e in returns),
            accidents=tuple(contents.accidents),
            target_sets=tuple(contents.target_sets),
            **more,
        )

    @property
    def contents(self) -> Contents:
        returns = {(each.state, each.year): each.entries for each in self.returns}
        return Contents(returns, list(self.accidents), list(self.target_sets), list(self.notes))


class FilesRead(FileReading, kind="file.read.v1"):
    """The figures of a step that is accepted or waits, each with its cell."""


class ReadingKept(FileReading, kind="file.reading-kept.v1"):
    """The same for a step of an earlier release, recorded when a later step first needs it."""
