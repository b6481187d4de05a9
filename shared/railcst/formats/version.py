"""The version of the reader, which the log records with each reading of a file."""

# Raise this whenever a file would be read differently: a figure, a flag, a cell, or a refusal.
# The catalogues hold the blank form's headings, so a changed heading or a new language counts.
# Rewording a message does not count. Versions 1 and 2 were released before the log recorded one.
READER_VERSION = 3
