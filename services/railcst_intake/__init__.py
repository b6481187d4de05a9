"""Validates submissions, and keeps each state's returns and accidents."""
