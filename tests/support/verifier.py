import subprocess
import sys

from tests.support.data import ROOT

VERIFIER = ROOT / "verifier/verify.py"


def run_verifier(file, key, expect=0, verifier=VERIFIER):
    done = subprocess.run(
        [sys.executable, verifier, file, "--key", key], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (expect, ""), done.stdout
    assert done.stdout.splitlines()[-1].startswith("FAILED" if expect else "OK")
    return done.stdout
