"""Work that runs apart: in a few processes of low priority, which can be stopped at any moment."""

import asyncio
import gc
import os
import pickle
import resource
import select
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib import import_module
from queue import LifoQueue
from typing import Any, TypeVar

from railcst.text import say

T = TypeVar("T")
_NICE = 15


class LimitError(Exception):
    """The work took more time or memory than it may."""


@dataclass
class _Job:
    work: Callable[..., Any]
    arguments: tuple[Any, ...]
    given_up: threading.Event = field(default_factory=threading.Event)


class _Worker:
    def __init__(self, megabytes: int, modules: Sequence[str]) -> None:
        self._command = [sys.executable, "-m", __name__, str(megabytes), *modules]
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            # It gets no setting of ours, since it opens files that anyone may have sent.
            environment = {n: v for n, v in os.environ.items() if not n.startswith("RAILCST_")}
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=environment | {"OPENBLAS_NUM_THREADS": "1", "PYTHONSAFEPATH": "1"},
                start_new_session=True,
            )
        return self._process

    def stop(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            with suppress(OSError, ValueError):
                process.communicate()

    def run(self, job: _Job, seconds: float) -> Any:
        process, sent = self.start(), pickle.dumps((job.work, job.arguments))
        assert process.stdin and process.stdout
        deadline, answered = time.monotonic() + seconds, select.poll()
        try:
            process.stdin.write(sent)
            process.stdin.flush()
            answered.register(process.stdout, select.POLLIN)
            while not answered.poll(50):
                if job.given_up.is_set() or time.monotonic() > deadline:
                    raise LimitError(say("request.too_slow", seconds=seconds))
            has_failed, outcome = pickle.load(process.stdout)
        except (LimitError, EOFError, OSError, pickle.UnpicklingError) as error:
            self.stop()
            if isinstance(error, LimitError):
                raise
            has_failed, outcome = True, MemoryError()  # Native code aborts when memory runs out.
        if has_failed and isinstance(outcome, MemoryError):
            raise LimitError(say("request.too_large"))
        if has_failed:
            raise outcome
        return outcome


class Pool:
    """Until it is opened, as in a command that serves one person, the work runs in its caller."""

    def __init__(self, *modules: str) -> None:
        """A worker imports `modules` before its first job."""
        self._modules, self._seconds = modules, 0.0
        self._idle: LifoQueue[_Worker] = LifoQueue()
        self._threads: ThreadPoolExecutor | None = None

    @contextmanager
    def opened(self, size: int, seconds: float, megabytes: int, *, warm: bool) -> Iterator[None]:
        workers = [_Worker(megabytes, self._modules) for _ in range(size)]
        self._idle, self._seconds = LifoQueue(), seconds
        for each in workers:
            self._idle.put(each)
        if warm:
            workers[-1].start()
        self._threads = threads = ThreadPoolExecutor(size)
        try:
            yield
        finally:
            self._threads = None
            threads.shutdown(wait=False, cancel_futures=True)
            for each in workers:
                each.stop()

    def _submit(self, threads: ThreadPoolExecutor, job: _Job) -> Future[Any]:
        idle = self._idle

        def on_a_worker() -> Any:
            worker = idle.get()
            try:
                return worker.run(job, self._seconds)
            finally:
                idle.put(worker)

        return threads.submit(on_a_worker)

    def call(self, work: Callable[..., T], *arguments: Any) -> T:
        """From a thread. `work`, its arguments and its result must pickle."""
        if self._threads is None:
            return work(*arguments)
        result: T = self._submit(self._threads, _Job(work, arguments)).result()
        return result

    async def run(self, work: Callable[..., T], *arguments: Any) -> T:
        """Cancelling it ends the work."""
        if self._threads is None:
            return await asyncio.to_thread(work, *arguments)
        job = _Job(work, arguments)
        try:
            result: T = await asyncio.wrap_future(self._submit(self._threads, job))
            return result
        finally:
            job.given_up.set()


HEAVY = Pool("railcst.report.rendering", "scipy.special", "typst")
"""For reports and advice."""
STEPS = Pool("railcst.file_reading")
"""For reading uploads, and for the effects of large ones. No simulation can hold these up."""


def _serve(megabytes: str, *modules: str) -> None:
    os.nice(_NICE)
    with suppress(ValueError, OSError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_DATA, (int(megabytes) << 20,) * 2)
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    for name in modules:
        import_module(name)
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
    with suppress(EOFError, BrokenPipeError):  # Its parent has gone.
        while True:
            work, arguments = pickle.load(sys.stdin.buffer)
            try:
                outcome = pickle.dumps((False, work(*arguments)))
            except Exception as error:
                outcome = pickle.dumps((True, error.with_traceback(None)))
            answers.write(outcome)
            answers.flush()


if __name__ == "__main__":
    _serve(*sys.argv[1:])
