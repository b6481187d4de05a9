"""The pure half of a service: its state, and the shape of its decisions."""

from .decider import Decider, Decision, Decisions, Files, Receipt, RefusedError, Turn
from .ledger import Ledger

__all__ = ["Decider", "Decision", "Decisions", "Files", "Ledger", "Receipt", "RefusedError", "Turn"]
