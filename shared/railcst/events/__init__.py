"""The contracts between the services. Importing this registers every event type."""

from . import (
    access,
    answers,
    approvals,
    assessments,
    cases,
    consultations,
    erasures,
    file_readings,
    inbound,
    notes,
    notices,
    retractions,
    returns,
    targets,
)
from .base import KINDS, STEPS, Actor, Fact, FileRef, Request, RequestWithFiles, Role
from .envelope import Event, decode, new_event

__all__ = [
    "KINDS",
    "STEPS",
    "Actor",
    "Event",
    "Fact",
    "FileRef",
    "Request",
    "RequestWithFiles",
    "Role",
    "access",
    "answers",
    "approvals",
    "assessments",
    "cases",
    "consultations",
    "decode",
    "erasures",
    "file_readings",
    "inbound",
    "new_event",
    "notes",
    "notices",
    "retractions",
    "returns",
    "targets",
]
