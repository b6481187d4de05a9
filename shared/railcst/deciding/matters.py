"""What a step is about, so that a later step on the same matter can overtake one that waits."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass


def _with_wholes(parts: Iterable[str]) -> set[str]:
    paths = (each.split("/") for each in parts)
    return {"/".join(path[:end]) for path in paths for end in range(1, len(path) + 1)}


def overlap(these: Collection[str], those: Collection[str]) -> bool:
    """A whole, such as `targets/2021`, overlaps each of its parts."""
    return not (_with_wholes(these).isdisjoint(those) and _with_wholes(those).isdisjoint(these))


@dataclass(frozen=True)
class Matter:
    """Each part is a stream's name, or a path below one."""

    named: frozenset[str] = frozenset()
    """What the step says something about, even if that is the value that stands."""
    changed: frozenset[str] = frozenset()

    @classmethod
    def of(cls, parts: Iterable[str]) -> "Matter":
        both = frozenset(parts)
        return cls(both, both)

    def __or__(self, other: "Matter") -> "Matter":
        return Matter(self.named | other.named, self.changed | other.changed)

    def meets(self, other: "Matter") -> bool:
        """Two steps that only repeat the same standing value do not disagree."""
        return overlap(self.named, other.changed) or overlap(self.changed, other.named)
