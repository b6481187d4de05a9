"""PostgreSQL and a broker that the command starts itself, for a machine without Docker."""
