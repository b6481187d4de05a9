"""Announces requests, publications and case changes, and delivers webhooks."""
