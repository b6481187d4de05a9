"""Sends the log to Kafka, and sends again whatever a broker lost. It also signs the log."""
