"""Running a decider on the log, and each service's place in it."""

from .runner import Runner

__all__ = ["Runner"]
