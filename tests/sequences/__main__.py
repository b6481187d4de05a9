import argparse
import sys
import time
import traceback
from collections import Counter
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import structlog

from railcst_cli.main import tune_collector
from tests.support.servers import find_servers

from .run import STORED_EVERY, run_in_memory, run_stored


def run(seeds, stack):
    @cache
    def servers():
        folder = Path(stack.enter_context(TemporaryDirectory()))
        folder.chmod(0o755)
        return stack.enter_context(find_servers(folder))

    tally, failed = Counter(), 0
    for done, seed in enumerate(seeds, 1):
        try:
            if seed % STORED_EVERY == STORED_EVERY - 1:
                run_stored(seed, servers(), tally)
            else:
                run_in_memory(seed, tally)
        except Exception:
            failed += 1
            print(f"seed {seed}: {traceback.format_exc(-1)}", flush=True)
        if done % 1000 == 0:
            print(f"{done:,} sequences, {failed} failed", flush=True)
    for (path, status), count in sorted(tally.items()):
        print(f"{path:28} {status:11} {count:7,}")
    print(f"{len(seeds):,} sequences of {tally.total():,} steps, {failed} failed")
    print(f"{time.process_time():.0f} s of processor time, without the database's")
    return failed


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tests.sequences")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=20_000)
    arguments = parser.parse_args()
    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger("warning"))
    tune_collector()
    with ExitStack() as opened:
        sys.exit(bool(run(range(arguments.first, arguments.first + arguments.count), opened)))
