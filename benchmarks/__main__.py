import argparse
import json
import os
import tempfile
from pathlib import Path

import uvloop

from railcst_cli.main import tune_collector

from . import audit, dry_run, pipeline, simulation, store
from .inputs import Inputs

PARTS = ("store", "pipeline", "dry_run", "simulation", "audit")


async def main(parts: list[str], data: Path) -> None:
    ratios: dict[str, float] = {}
    with tempfile.TemporaryDirectory(prefix="railcst-bench-") as name:
        folder = Path(name)
        inputs = Inputs.find(data)
        print(f"{os.cpu_count()} cores; {inputs.description}")
        if "store" in parts:
            ratios |= await store.measure(folder)
        if "pipeline" in parts:
            ratios |= await pipeline.measure(folder, inputs)
        if "dry_run" in parts:
            ratios |= await dry_run.measure(folder, inputs)
        if "simulation" in parts:
            ratios |= simulation.measure()
        if "audit" in parts:
            ratios |= await audit.measure(folder, inputs)
    print(json.dumps({key: round(value, 2) for key, value in ratios.items()}))


parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
parser.add_argument(
    "--data",
    type=Path,
    default=Path(__file__).parents[2] / "shared/data",
    help="a folder with europe-returns.csv and published-targets.csv",
)
arguments = parser.parse_args()
tune_collector()  # As the command does; the other contestants get it too.
uvloop.run(main(arguments.only, arguments.data))
