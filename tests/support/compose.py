"""The Compose file, as Docker's own program reads it."""

import json
import subprocess

from tests.support.conda import program
from tests.support.data import ROOT


def config(env_file):
    compose = [program("docker-compose", "docker-compose"), "--env-file", env_file]
    command = [*compose, "config", "--format", "json"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def project(folder, **settings):
    """With new passwords and these settings in `.env`."""
    env_file = folder / ".env"
    env_file.unlink(missing_ok=True)
    subprocess.run(["sh", ROOT / "deploy/new-env.sh"], cwd=folder, check=True)
    with env_file.open("a") as lines:
        for name, value in settings.items():
            lines.write(f"RAILCST_{name.upper()}='{value}'\n")
    done = config(env_file)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
