"""Files in and out. See docs/files.md."""

from typing import TYPE_CHECKING

from .errors import InputError, Remark
from .model import (
    ACCIDENTS,
    RETURNS,
    TARGETS,
    Contents,
    Entry,
    File,
    Network,
    ReadOptions,
    SetDetails,
    TargetOptions,
)

if TYPE_CHECKING:
    from .reader import counted, read_files
else:

    def __getattr__(name: str) -> object:
        """The reader is slow to load, and a command that only sends files has no use for it."""
        if name not in ("counted", "read_files"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import reader

        return getattr(reader, name)


__all__ = [
    "ACCIDENTS", "RETURNS", "TARGETS", "Contents", "Entry", "File", "InputError", "Network",
    "ReadOptions", "Remark", "SetDetails", "TargetOptions", "counted", "read_files",
]  # fmt: skip
