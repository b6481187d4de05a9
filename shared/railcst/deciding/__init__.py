"""What every decider is built on. It holds no rule of the procedure."""

from .decider import Acceptance, Decider, Deciders, Decision, Decisions, Files, RefusedError
from .history import History, MemoryHistory
from .ledger import Ledger
from .rehearsal import Rehearsal
from .turn import Turn

__all__ = [
    "Acceptance",
    "Decider",
    "Deciders",
    "Decision",
    "Decisions",
    "Files",
    "History",
    "Ledger",
    "MemoryHistory",
    "RefusedError",
    "Rehearsal",
    "Turn",
]  # fmt: skip
