"""The log in PostgreSQL: appending, reading and migrations."""

from .database import UNAVAILABLE
from .log import END, ConflictError, EventLog

__all__ = ["END", "UNAVAILABLE", "ConflictError", "EventLog"]
