"""The command as a process that keeps running."""

import subprocess
from contextlib import contextmanager

from tests.support.data import COMMAND


@contextmanager
def started(*arguments, program=COMMAND, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen([*program, *map(str, arguments)], **pipes | options)
    try:
        yield process
    finally:
        process.terminate()
        process.communicate(timeout=60)


def url_of(process):
    line = process.stdout.readline()
    assert line.startswith("railcst is running at"), process.stderr.read()
    return line.split()[-1]
