"""What a step changes: the difference between two settled states of a rehearsal."""

from .model import NO_EFFECTS, Effects
from .rehearsing import Rehearsed, rehearse

__all__ = ["NO_EFFECTS", "Effects", "Rehearsed", "rehearse"]
