"""Each role's home page: a list of tasks for the round in hand."""
