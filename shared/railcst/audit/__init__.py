"""Proving, replaying and recovering the log. See docs/audit.md."""
