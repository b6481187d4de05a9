"""A line on a terminal's standard error, which shows that a slow command is still at work."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

PAUSE = 1.0
"""Seconds before the line appears, and between its updates."""


class _Line:
    def __init__(self, terminal: TextIO, name: str) -> None:
        self._terminal, self._name = terminal, name
        self._lock, self._ended = threading.RLock(), threading.Event()
        self._shown = ""
        self._is_row_free = True

    def keep_up(self) -> None:
        start = time.monotonic()
        while not self._ended.wait(PAUSE):
            with self._lock:
                if self._is_row_free and not self._ended.is_set():
                    self._shown = f"{self._name}: working, {time.monotonic() - start:.0f} s"
                    self._draw(f"\r{self._shown}")

    def _draw(self, text: str) -> None:
        with suppress(OSError):  # The command goes on when its terminal is gone.
            self._terminal.write(text)
            self._terminal.flush()

    def _erase(self) -> None:
        if self._shown:
            self._draw(f"\r{' ' * len(self._shown)}\r")
            self._shown = ""

    def write_above(self, text: str) -> int:
        with self._lock:
            self._erase()
            if text:
                self._is_row_free = text.endswith("\n")
            return self._terminal.write(text)

    def end(self) -> None:
        with self._lock:
            self._ended.set()
            self._erase()


class _Stream:
    """A stream with another `write`."""

    def __init__(self, stream: TextIO, write: Callable[[str], int]) -> None:
        self._stream, self.write = stream, write

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def progress(name: str) -> Iterator[None]:
    """It ends with the first result, so a command that runs until Ctrl-C shows it as it starts."""
    results, terminal = sys.stdout, sys.stderr
    if not terminal or not terminal.isatty():
        yield
        return
    line = _Line(terminal, name)

    def write_result(text: str) -> int:
        line.end()
        return results.write(text)

    out: Any = _Stream(results, write_result)
    err: Any = _Stream(terminal, line.write_above)
    threading.Thread(target=line.keep_up, daemon=True).start()
    try:
        with redirect_stdout(out), redirect_stderr(err):
            yield
    finally:
        line.end()
