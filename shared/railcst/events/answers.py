"""How a service answers a request."""

from enum import StrEnum
from typing import Literal

from railcst.formats import Remark
from railcst.method import Doubt
from railcst.text.models import WordedModel, Words

from .base import Fact, Model


class Refusal(StrEnum):
    INVALID = "invalid"
    FORBIDDEN = "forbidden"
    NOT_FOUND = "not_found"
    OUT_OF_ORDER = "out_of_order"
    AWAITS_APPROVAL = "awaits_approval"
    """It changed nothing. An approval sends it again, as a request of its own."""


class Change(Model):
    stream: str
    version: int


class Answered(WordedModel, Fact, kind="request.answered.v1"):
    """The receipt for a request, or its refusal."""

    family = "request"
    topic = "answers"
    text_field = "detail"

    request: str
    refusal: Refusal | None = None
    detail: Words
    changes: tuple[Change, ...] = ()
    problems: tuple[Remark, ...] = ()
    notes: tuple[Remark, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    reader: int | None = None
    """If a step with files is not accepted: the version of the reader."""

    @property
    def status(self) -> Literal["accepted", "refused", "waiting"]:
        if self.refusal is Refusal.AWAITS_APPROVAL:
            return "waiting"
        return "refused" if self.refusal else "accepted"

    @property
    def path(self) -> tuple[object, ...]:
        return (self.request,)
