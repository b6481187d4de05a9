"""Files in and out. See docs/files.md."""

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
from .reader import counted, read_files

__all__ = [
    "ACCIDENTS", "RETURNS", "TARGETS", "Contents", "Entry", "File", "InputError", "Network",
    "ReadOptions", "Remark", "SetDetails", "TargetOptions", "counted", "read_files",
]  # fmt: skip
