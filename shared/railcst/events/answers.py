"""How a service answers a request."""

from enum import StrEnum

from railcst.formats import Remark
from railcst.method import Doubt

from .base import Fact, Model


class Refusal(StrEnum):
    INVALID = "invalid"
    FORBIDDEN = "forbidden"
    NOT_FOUND = "not_found"
    OUT_OF_ORDER = "out_of_order"


class Change(Model):
    stream: str
    version: int


class Answered(Fact, kind="request.answered.v1"):
    """The receipt for a request, or its refusal."""

    family = "request"
    topic = "answers"

    request: str
    refusal: Refusal | None = None
    detail: str
    changes: tuple[Change, ...] = ()
    problems: tuple[Remark, ...] = ()
    notes: tuple[Remark, ...] = ()
    doubts: tuple[Doubt, ...] = ()

    @property
    def path(self) -> tuple[object, ...]:
        return (self.request,)
