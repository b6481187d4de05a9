"""Figures for tests: made-up ones under fictional states, and the real ones where present."""

import csv
import io
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from railcst.method import FIGURES, Evidence, Target, TargetSet
from railcst.method.figures import CASUALTIES
from railcst_cli.batch import EXAMPLE

ROOT = Path(__file__).parents[2]
FROZEN = sorted((ROOT / "tests/frozen").glob("*.jsonl.gz"))
REAL = ROOT.parent / "shared" / "data"
needs_real_data = pytest.mark.skipif(
    not REAL.is_dir(), reason="the real data are not beside the checkout"
)
EXAMPLE_FILES = {
    "returns": EXAMPLE.returns[0],
    "targets": EXAMPLE.targets,
    "accidents": EXAMPLE.accidents,
}
EXAMPLE_ARGUMENTS = (
    EXAMPLE.returns[0],
    "--targets",
    EXAMPLE.targets,
    "--accidents",
    EXAMPLE.accidents,
)
COMMAND = (sys.executable, "-m", "railcst_cli")


def example(name):
    return EXAMPLE_FILES[name].read_text()


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def table_of(rows):
    out = io.StringIO()
    writer = csv.DictWriter(out, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue()


def with_zero_years(rows):
    """A table in which QQ's employees need a discretionary NRV in the set of 2021."""
    none = {"employees_killed": 0, "employees_seriously_injured": 0}
    return table_of([r | none if r["state"] == "QQ" and r["year"] < "2017" else r for r in rows])


def railcst(*arguments, expect=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=240, **options
    )
    assert done.returncode == expect, done.stderr
    assert "Traceback" not in done.stderr
    return done


def figures(**given):
    """A year with no casualties, 10 accidents and scaling bases of 1, so that OBS is the FWSI."""
    year = {name: 0 for name in FIGURES if not name.startswith("total")}
    year |= dict.fromkeys(FIGURES[-5:], 1) | dict.fromkeys(FIGURES[-8:-5], 10) | given
    return {name: Fraction(value) for name, value in year.items() if value is not None}


def series(last, **columns):
    """Years up to `last`, from a list of values for each figure."""
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return {last - len(rows) + 1 + i: figures(**row) for i, row in enumerate(rows)}


def target_set(values, applies_from=2020, **more):
    """`values` maps a unit, or a state and unit, to its value. The state is QM by default."""
    keys = (("QM", key) if isinstance(key, str) else key for key in values)
    targets = (Target(*key, Fraction(v)) for key, v in zip(keys, values.values(), strict=True))
    return TargetSet("test", 2008, 2013, applies_from, tuple(targets), **more)


def evidence(years, values, applies_from=2020, **more):
    return Evidence({"QM": years}, [target_set(values, applies_from)], **more)


def assert_agrees(printed, name):
    expected = rows_of((REAL / "expected" / name).read_text())
    with_nrv = [row for row in rows_of(printed) if row["note"] != "no NRV"]
    assert [{column: row[column] for column in expected[0]} for row in with_nrv] == expected


def accident(state, date, **casualties):
    """A table with this one accident."""
    return table_of([{"state": state, "date": date} | dict.fromkeys(CASUALTIES, 0) | casualties])
