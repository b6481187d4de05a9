import argparse
import sys
import traceback
from collections import Counter

from railcst_cli.main import tune_collector

from .run import run_sequence

parser = argparse.ArgumentParser(prog="python -m tests.sequences")
parser.add_argument("--first", type=int, default=0, help="the first seed")
parser.add_argument("--count", type=int, default=20_000)
arguments, tally, failed = parser.parse_args(), Counter(), 0
tune_collector()
for done, seed in enumerate(range(arguments.first, arguments.first + arguments.count), 1):
    try:
        run_sequence(seed, tally)
    except Exception:
        failed += 1
        print(f"seed {seed}: {traceback.format_exc(-1)}", flush=True)
    if done % 1000 == 0:
        print(f"{done:,} sequences, {failed} failed", flush=True)
for (path, status), count in sorted(tally.items()):
    print(f"{path:28} {status:9} {count:7,}")
print(f"{arguments.count:,} sequences of {tally.total():,} steps, {failed} failed")
sys.exit(bool(failed))
