"""`railcst doctor`: trying each server as it is set. Nothing here writes to one."""
