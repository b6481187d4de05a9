"""Destroying a stored file's content. Its name, size and hash stay."""

from typing import Annotated

from pydantic import Field

from railcst.steps import Ask, Step

from .base import Fact, Reason, Role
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
