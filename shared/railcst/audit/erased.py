"""Files that are absent, and the erasures that excuse it."""

from collections.abc import Iterator

from railcst.events import Event, Fact, FileRef
from railcst.events.erasures import FileErased


def described(erasure: Event[Fact]) -> str:
    assert isinstance(erasure.data, FileErased)
    when = f"{erasure.time:%Y-%m-%d %H:%M} UTC"
    return f"erased by {erasure.actor} on {when} (event {erasure.position}): {erasure.data.reason}"


class AbsentFiles:
    """An erasure excuses the steps before it, and no later one."""

    def __init__(self) -> None:
        self._lacking: dict[str, list[tuple[int, FileRef]]] = {}

    def note(self, position: int, file: FileRef) -> None:
        self._lacking.setdefault(file.sha256, []).append((position, file))

    def excuse(self, erasure: FileErased) -> list[tuple[int, FileRef]]:
        return self._lacking.pop(erasure.sha256, [])

    def __iter__(self) -> Iterator[tuple[int, FileRef]]:
        """Those that nothing has excused."""
        return (each for lacking in self._lacking.values() for each in lacking)
