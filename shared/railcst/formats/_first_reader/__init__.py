"""The first release's reader, kept as it was, so that the files it took replay as they were read.

Never mend it. It is used for nothing else.
"""

from .reader import read_files

__all__ = ["read_files"]
