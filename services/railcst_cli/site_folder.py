"""The folder that `railcst site` writes. It knows its own files, and touches no other."""

import json
from collections.abc import Mapping, Sequence
from hashlib import sha256
from pathlib import Path

from railcst.site.addresses import is_plain

from .errors import CommandError, UsageError
from .output import writing

_RECORD = ".railcst-site.json"


class SiteFolder:
    def __init__(self, root: Path) -> None:
        self._root, self._listed = root, set[str]()
        self._own: dict[str, str] = {}
        """By path: the stamp and the hash of what was written. Empty until it is written."""
        self._history: list[str] = []
        if root.exists() and not root.is_dir():
            raise UsageError(f"{root} is a file, and the site needs a folder")
        if (record := root / _RECORD).exists():
            try:
                held = json.loads(record.read_bytes())
                self._own, self._history = dict(held["files"]), list(map(str, held["history"]))
            except (OSError, ValueError, TypeError, KeyError):
                raise UsageError(f"{record} cannot be read; write to an empty folder") from None

    def follow(self, history: Sequence[str]) -> None:
        """Or a cited address could lead to another edition, or lose its notice of retraction."""
        if not set(self._history) <= set(history):
            raise UsageError(
                f"the site in {self._root} shows a publication or a retraction that this one "
                "lacks, so it is of another log or of a later time; write to another folder"
            )
        self._history = list(history)

    def _is_current(self, path: str, stamp: str) -> bool:
        file = self._root / path
        return file.is_file() and self._own[path] == _entry(stamp, file.read_bytes())

    def claim(self, stamps: Mapping[str, str]) -> list[str]:
        """Gives the paths to write. They are recorded first, so a run may stop at any point."""
        for path in stamps:
            if not is_plain(path):
                raise CommandError(f"the portal names the file {path!r}, which no site has")
            if path not in self._own and (self._root / path).exists():
                raise UsageError(
                    f"{self._root / path} was not written by railcst site; "
                    "move it away, or choose another folder"
                )
        self._listed |= stamps.keys()
        self._own = dict.fromkeys(stamps, "") | self._own
        self.save()
        return [path for path, stamp in stamps.items() if not self._is_current(path, stamp)]

    def _put(self, path: str, content: bytes) -> None:
        file = self._root / path
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            with writing(file) as stream:
                stream.write(content)
        except OSError as error:
            raise UsageError(f"{file} cannot be written: {error.strerror}") from None

    def write(self, path: str, stamp: str, content: bytes) -> None:
        self._put(path, content)
        self._own[path] = _entry(stamp, content)

    def save(self) -> None:
        self._put(_RECORD, json.dumps({"history": self._history, "files": self._own}).encode())

    def left_over(self) -> list[str]:
        """What an earlier run wrote, and this site does not have."""
        return sorted(p for p in self._own.keys() - self._listed if (self._root / p).exists())


def _entry(stamp: str, content: bytes) -> str:
    return f"{stamp} {sha256(content).hexdigest()}"
