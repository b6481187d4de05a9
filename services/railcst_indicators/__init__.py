"""Computes FWSI and observations for each state and year."""
