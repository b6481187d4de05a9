"""Following a log's checkpoints from outside, and keeping each."""

from base64 import b64decode
from collections.abc import Sequence
from pathlib import Path

from .checkpoints import Checkpoint, PublicKey
from .merkle import is_consistent


class BrokenPromiseError(Exception):
    """A checkpoint does not go on from the one that was kept."""

    def __init__(self, cause: str, kept: Checkpoint | None, offered: str) -> None:
        super().__init__(cause)
        self.kept, self.offered = kept, offered


class Witness:
    def __init__(self, folder: Path, keys: Sequence[PublicKey]) -> None:
        self._folder, self._keys = folder, keys
        kept = sorted(folder.glob("[0-9]*.checkpoint"))
        self.last = Checkpoint.parse(kept[-1].read_text("utf-8")) if kept else None

    def keep(self, name: str, text: str) -> Path:
        """Whole or not at all."""
        self._folder.mkdir(parents=True, exist_ok=True)
        (draft := self._folder / f"{name}.new").write_text(text, "utf-8")
        return draft.replace(self._folder / name)

    def take(self, note: str, proof: Sequence[str] = ()) -> bool:
        """Whether it is new. `proof` is RFC 9162's, from the last one kept."""
        last = self.last
        try:
            new, path = Checkpoint.parse(note), [b64decode(each) for each in proof]
        except ValueError as error:
            raise BrokenPromiseError(f"the answer is no proof: {error}", last, note) from None
        if not new.is_signed_by(self._keys):
            raise BrokenPromiseError("the checkpoint is not signed by the trusted key", last, note)
        if last and new.size < last.size:
            cause = f"the log has shrunk from {last.size} events to {new.size}"
            raise BrokenPromiseError(cause, last, note)
        if last and not is_consistent(last.size, last.root, new.size, new.root, path):
            cause = (
                f"the log has forked: its first {last.size} events are not those that were signed"
            )
            raise BrokenPromiseError(cause, last, note)
        if last and new.size == last.size:
            return False
        self.keep(f"{new.size:012}.checkpoint", new.note)
        self.last = new
        return True
