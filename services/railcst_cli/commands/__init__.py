"""The subcommands. Each imports the heavy parts late, so that the command starts fast."""
