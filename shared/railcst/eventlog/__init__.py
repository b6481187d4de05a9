"""PostgreSQL: the log, and each service's place in it."""

from .database import UNAVAILABLE
from .log import END, ConflictError, EventLog
from .runner import Runner

__all__ = ["END", "UNAVAILABLE", "ConflictError", "EventLog", "Runner"]
