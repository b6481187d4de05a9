"""Failures that the command reports in a line, each with its exit code."""


class CommandError(Exception):
    """Something outside the input went wrong, such as a server that does not answer."""

    exit_code = 3
    code = ""
    """Of the portal's message, where the portal refused."""


class UsageError(CommandError):
    """Bad input, or a step that was refused."""

    exit_code = 2
