"""Credentials that the portal and the notifier both consult. Secrets stay out of the log."""
