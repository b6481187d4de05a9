"""Programs from conda-forge. `python -m tests.support.conda PACKAGE NAME` prints one's path."""

import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from railcst_cli.embedded.conda import installed


def program(package: str, name: str) -> Path:
    """Installs `package` (`name` or `name=version`) on first use."""
    with ThreadPoolExecutor(1) as thread:  # The caller may be in an event loop.
        path = thread.submit(asyncio.run, installed(package)).result() / name
    assert path.exists(), f"{package} has no program {name}"
    return path


if __name__ == "__main__":
    print(program(*sys.argv[1:]))
