"""The log in PostgreSQL: appending, reading and migrations."""

from .database import UNAVAILABLE
from .log import ConflictError, EventLog
from .reading import END

__all__ = ["END", "UNAVAILABLE", "ConflictError", "EventLog"]
