"""What every decider is built on. It holds no rule of the procedure."""

from .decider import Decider, Deciders, Decision, Decisions, Files, Receipt, RefusedError
from .history import History, MemoryHistory
from .ledger import Ledger
from .rehearsal import Rehearsal
from .turn import Turn

__all__ = [
    "Decider", "Deciders", "Decision", "Decisions", "Files", "History", "Ledger", "MemoryHistory",
    "Receipt", "RefusedError", "Rehearsal", "Turn",
]  # fmt: skip
