"""Keeps drafts current, asks for accident details, and publishes editions."""
