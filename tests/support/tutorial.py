import os
import re
import subprocess
import sys
from pathlib import Path

from tests.support.data import ROOT


def follow_the_tutorial(folder, environment=()):
    """Each block must succeed, and print what the page shows."""
    page = (ROOT / "docs/tutorial.md").read_text()
    blocks = re.findall(r"```sh\n(.*?)```\s+```text\n(.*?)```", page, re.DOTALL)
    assert len(blocks) == page.count("```sh")
    path = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for commands, shown in blocks:
        done = subprocess.run(
            ["bash", "-ec", commands],
            cwd=folder,
            env=os.environ | path | dict(environment),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert done.returncode == 0, done.stdout
        for line in shown.splitlines():
            assert " ".join(line.split()) in " ".join(done.stdout.split()), done.stdout
