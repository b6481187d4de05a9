"""The first release, from this repository's history."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

COMMIT = "3e4d8cf"


def unpack(folder):
    """The environment in which the command is that release's; None without the history."""
    archive = ["git", "archive", COMMIT, "shared", "services"]
    done = subprocess.run(archive, cwd=Path(__file__).parents[2], capture_output=True)
    if done.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as tar:
        tar.extractall(folder, filter="data")
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    return environment | {"PYTHONPATH": f"{folder}/shared{os.pathsep}{folder}/services"}
