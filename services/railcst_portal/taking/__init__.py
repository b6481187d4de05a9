"""Taking a step: its dry run, its way into the log, and its receipt with the effects."""
