"""Proposes and records sets of targets, and keeps the rules."""
