"""PostgreSQL and a broker from Python packages, for a machine without Docker."""
