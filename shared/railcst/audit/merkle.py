"""The Merkle tree of RFC 9162, section 2.1."""

from collections.abc import Iterable, Sequence
from hashlib import sha256

_EMPTY = sha256().digest()


def leaf_hash(body: bytes) -> bytes:
    return sha256(b"\0" + body).digest()


def _node(left: bytes, right: bytes) -> bytes:
    return sha256(b"\1" + left + right).digest()


def _split(size: int) -> int:
    """The largest power of two below `size`."""
    return 1 << (size - 1).bit_length() - 1


class Frontier:
    """The root of a growing tree, in logarithmic memory."""

    def __init__(self) -> None:
        self.size, self._peaks = 0, list[bytes]()

    def push(self, leaf: bytes) -> None:
        self.size += 1
        for _ in range((self.size & -self.size).bit_length() - 1):
            leaf = _node(self._peaks.pop(), leaf)
        self._peaks.append(leaf)

    def root(self) -> bytes:
        root = self._peaks[-1] if self._peaks else _EMPTY
        for peak in reversed(self._peaks[:-1]):
            root = _node(peak, root)
        return root


class Tree:
    """Every complete subtree, for proofs."""

    def __init__(self, leaves: Iterable[bytes]) -> None:
        self._levels = [list(leaves)]
        self.size = len(self._levels[0])
        while len(level := self._levels[-1]) > 1:
            self._levels.append(list(map(_node, level[::2], level[1::2])))

    def _hash(self, start: int, end: int) -> bytes:
        if (size := end - start).bit_count() == 1:
            return self._levels[size.bit_length() - 1][start // size]
        middle = start + _split(size)
        return _node(self._hash(start, middle), self._hash(middle, end))

    def root(self) -> bytes:
        return self._hash(0, self.size) if self.size else _EMPTY

    def _descend(self, index: int, stop_at_end: bool) -> tuple[list[bytes], int, int]:
        """The siblings on the way down to a leaf, lowest first, and the subtree reached."""
        start, end, siblings = 0, self.size, list[bytes]()
        while end - start > 1 and not (stop_at_end and end == index + 1):
            middle = start + _split(end - start)
            siblings.append(
                self._hash(middle, end) if index < middle else self._hash(start, middle)
            )
            start, end = (start, middle) if index < middle else (middle, end)
        return siblings[::-1], start, end

    def inclusion(self, index: int) -> list[bytes]:
        return self._descend(index, False)[0]

    def consistency(self, earlier: int) -> list[bytes]:
        siblings, start, end = self._descend(earlier - 1, True)
        return [self._hash(start, end), *siblings] if start else siblings


def _climb(index: int, last: int, node: bytes, path: Sequence[bytes]) -> tuple[bytes, bytes] | None:
    """The root, and the root of what lies left of the path. None if the path's length is wrong."""
    left = node
    for sibling in path:
        if not last:
            return None
        if index & 1 or index == last:
            node, left = _node(sibling, node), _node(sibling, left)
            while not index & 1:
                index, last = index >> 1, last >> 1
        else:
            node = _node(node, sibling)
        index, last = index >> 1, last >> 1
    return None if last else (node, left)


def is_included(leaf: bytes, index: int, size: int, path: Sequence[bytes], root: bytes) -> bool:
    found = _climb(index, size - 1, leaf, path) if 0 <= index < size else None
    return found is not None and found[0] == root


def is_consistent(old: int, old_root: bytes, size: int, root: bytes, path: Sequence[bytes]) -> bool:
    if not 0 < old < size:
        return old == size and old_root == root and not path
    if not (path := [old_root, *path] if old.bit_count() == 1 else path):
        return False
    index, last = old - 1, size - 1
    while index & 1:
        index, last = index >> 1, last >> 1
    return _climb(index, last, path[0], path[1:]) == (root, old_root)
