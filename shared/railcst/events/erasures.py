"""Destroying a stored file's content. Its name, size and hash stay."""

from typing import Annotated

from pydantic import Field

from railcst.formats import Entry
from railcst.formats.model import AccidentRow
from railcst.method import TargetSet
from railcst.steps import Ask, Step

from .base import Fact, Model, Reason, Role
from .retractions import OfRequest
from .returns import IntakeRequest


class Erase(IntakeRequest, kind="file.erasure-requested.v1"):
    """Destroy the content of a step's files for good. What was read from them stands."""

    roles = (Role.AGENCY,)
    waits_until_settled = True
    step = Step(
        "/erasures",
        "erase",
        "Erase a file",
        "Erase the file",
        "Its content is destroyed for good, in every step that sent the same bytes. Its name and "
        "the figures that were read from it stay. This cannot be taken back.",
    )

    request: OfRequest
    file: Annotated[
        Annotated[int, Field(ge=0)] | None,
        Ask("File number", "The first is 0. Default: all.", fixed=True),
    ] = None
    only_if_refused: bool = False
    """Leave a file that an accepted step, or a later one, has sent too."""
    reason: Reason


class FileErased(Fact, kind="file.erased.v1"):
    """The database removes the content in the transaction that appends this."""

    family = "erasure"
    topic = "answers"

    sha256: str
    requests: tuple[str, ...]
    """Every step that had sent these bytes."""
    reason: str

    @property
    def path(self) -> tuple[object, ...]:
        return (self.sha256,)


class ReturnRead(Model):
    state: str
    year: int
    entries: tuple[Entry, ...]


class ReadingKept(Fact, kind="file.reading-kept.v1"):
    """The figures of a standing step whose file is erased: a retraction goes through them again."""

    family = "reading"
    topic = "answers"

    request: str
    returns: tuple[ReturnRead, ...]
    accidents: tuple[AccidentRow, ...]
    target_sets: tuple[TargetSet, ...]

    @property
    def path(self) -> tuple[object, ...]:
        return (self.request,)
