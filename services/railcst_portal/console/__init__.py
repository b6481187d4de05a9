"""The pages. They are rendered here, run no script, and ask the same queries as the API."""
