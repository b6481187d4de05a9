import argparse
import json
import os
import shutil
import tempfile
from pathlib import Path

import uvloop

from railcst_cli.main import tune_collector
from tests.support import first_release

from . import append, audit, correction, dry_run, load, pages, pipeline, simulation, store, waiting
from .inputs import Inputs

PARTS = (
    "append",
    "store",
    "pipeline",
    "correction",
    "load",
    "waiting",
    "pages",
    "dry_run",
    "simulation",
    "audit",
)


async def main(parts: list[str], data: Path, on_kafka: bool, against: str) -> None:
    ratios: dict[str, float] = {}
    with tempfile.TemporaryDirectory(prefix="railcst-bench-") as name:
        folder, inputs = Path(name), Inputs.find(data)
        print(f"{os.cpu_count()} cores; {inputs.description}")
        if "append" in parts:
            ratios |= await append.measure(folder)
        if "store" in parts:
            ratios |= await store.measure(folder)
        if "pipeline" in parts:
            ratios |= await pipeline.measure(folder, inputs, on_kafka)
        if "correction" in parts and not shutil.which("mvn"):
            print("correction: not measured, as Apache Kafka needs Java and Maven")
        elif "correction" in parts:
            ratios |= await correction.measure(folder, inputs)
        if "load" in parts:
            ratios |= await load.measure(folder, inputs, on_kafka)
        if "waiting" in parts:
            ratios |= await waiting.measure(folder, inputs, on_kafka, against)
        if "pages" in parts:
            ratios |= await pages.measure(folder, inputs)
        if "dry_run" in parts:
            ratios |= await dry_run.measure(folder, inputs)
        if "simulation" in parts:
            ratios |= simulation.measure()
        if "audit" in parts:
            ratios |= await audit.measure(folder, inputs)
    print(json.dumps({key: round(value, 2) for key, value in ratios.items()}))


parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
parser.add_argument("--kafka", action="store_true", help="for pipeline, load and waiting")
parser.add_argument("--against", default=first_release.SECOND, help="the commit for `waiting`")
parser.add_argument(
    "--data",
    type=Path,
    default=Path(__file__).parents[2] / "shared/data",
    help="a folder with europe-returns.csv and published-targets.csv",
)
arguments = parser.parse_args()
tune_collector()  # As the command does; the other contestants get it too.
uvloop.run(main(arguments.only, arguments.data, arguments.kafka, arguments.against))
