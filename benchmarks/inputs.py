"""The returns to measure with."""

import csv
import io
import subprocess
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path

from railcst_cli.batch import EXAMPLE

Row = dict[str, str]
COMMAND = (sys.executable, "-m", "railcst_cli")


def time_command(*arguments: object) -> float:
    started = time.perf_counter()
    subprocess.run([*COMMAND, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - started


def table(rows: list[Row]) -> bytes:
    writer = csv.DictWriter(out := io.StringIO(), list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue().encode()


@dataclass(frozen=True)
class Inputs:
    returns: Path
    targets: Path
    years: range
    description: str

    @classmethod
    def find(cls, data: Path) -> "Inputs":
        returns, targets = data / "europe-returns.csv", data / "published-targets.csv"
        if returns.exists():
            return cls(returns, targets, range(2016, 2027), "the real returns")
        said = f"the small example, because {data} lacks the real returns: ratios will differ"
        return cls(EXAMPLE.returns[0], EXAMPLE.targets, range(2022, 2027), said)

    @property
    def calc_assess(self) -> tuple[object, ...]:
        """The arguments that assess all these years with the bare method."""
        years = f"{self.years[0]}-{self.years[-1]}"
        return "calc", "assess", self.returns, "--targets", self.targets, "--years", years

    def with_own_set(self, folder: Path) -> "Inputs":
        """Under the set that the returns give nine years before the last, as in 2017 for 2026."""
        year = max(self.years[-1] - 9, self.years[0] - 1)
        command = ("calc", "targets", str(self.returns), "--year", str(year), "--format", "csv")
        done = subprocess.run([*COMMAND, *command], check=True, capture_output=True)
        (targets := folder / f"set-{year}.csv").write_bytes(done.stdout)
        return replace(self, targets=targets, years=range(year + 1, self.years.stop))

    def rows(self, revision: int = 0) -> list[Row]:
        """A revision moves figures that every result of its window uses. They are never kept."""
        with self.returns.open() as stream:
            rows = list(csv.DictReader(stream))
        for row in rows:
            for name in ("accidents", "train_km", "passenger_km", "passenger_train_km"):
                row[name] = row[name] and str(int(float(row[name])) + revision)
        return rows
