"""Questions put to the log, under the rules of access. The API and the pages share them."""
