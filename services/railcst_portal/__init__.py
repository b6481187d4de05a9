"""The HTTP API and the console. It checks access and reads the log; it decides nothing."""
