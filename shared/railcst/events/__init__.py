"""The contracts between the services. Importing this registers every event type."""

from . import answers, assessments, cases, returns, targets
from .base import KINDS, Actor, Fact, FileRef, Request, RequestWithFiles, Role
from .envelope import Event, decode, new_event

__all__ = [
    "KINDS", "Actor", "Event", "Fact", "FileRef", "Request", "RequestWithFiles", "Role", "answers",
    "assessments", "cases", "decode", "new_event", "returns", "targets",
]  # fmt: skip
