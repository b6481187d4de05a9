import argparse
import shutil
import sys
import tempfile
import traceback
from functools import partial
from pathlib import Path

import uvloop

from .faults import FAULTS, KAFKA_FAULTS
from .run import run

parser = argparse.ArgumentParser(prog="python -m tests.chaos")
parser.add_argument("--seeds", type=int, default=20, help="how many")
parser.add_argument("--first", type=int, default=1, help="the first seed")
parser.add_argument(
    "--break",
    dest="broken",
    choices=("idempotency", "inbox"),
    help="a deduplication, to see it fail",
)
parser.add_argument(
    "--kafka", action="store_true", help="on three Apache Kafka brokers and a replicated PostgreSQL"
)
options, struck, failed = parser.parse_args(), 0, []
for seed in range(options.first, options.first + options.seeds):
    folder = Path(tempfile.mkdtemp(prefix="railcst-chaos-"))
    try:
        faults, say = KAFKA_FAULTS if options.kafka else FAULTS, partial(print, flush=True)
        struck += uvloop.run(run(folder, seed, faults, options.broken, say, options.kafka))
        shutil.rmtree(folder)
    except Exception:
        traceback.print_exc()
        print(f"seed {seed} FAILED; its data and logs are in {folder}", flush=True)
        failed.append(seed)
print(f"{options.seeds - len(failed)} of {options.seeds} seeds passed, with {struck} faults")
sys.exit(bool(failed))
