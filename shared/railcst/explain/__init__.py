"""Results and targets in plain words. The command, the pages and the report share them."""
