"""What a step changes: the difference between two settled states of a rehearsal."""

from .model import Effects
from .rehearsing import Rehearsed, rehearse

__all__ = ["Effects", "Rehearsed", "rehearse"]
