"""The common safety method of Commission Decision 2009/460/EC, and what its services share."""

__version__ = "0.1.0"
