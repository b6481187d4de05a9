"""NRVs and CSTs as others print them, and what holds for every file of targets."""
