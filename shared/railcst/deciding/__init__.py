"""What every decider is built on. It holds no rule of the procedure."""

from .decider import Decider, Deciders, Decision, Decisions, Files, Receipt, RefusedError
from .ledger import Ledger
from .rehearsal import Rehearsal
from .turn import Turn

__all__ = [
    "Decider", "Deciders", "Decision", "Decisions", "Files", "Ledger", "Receipt", "RefusedError",
    "Rehearsal", "Turn",
]  # fmt: skip
