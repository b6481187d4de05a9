"""Against the observations in SNCF Réseau's safety report for 2023."""

from fractions import Fraction

from railcst.method import UNITS, Source, observe
from railcst_cli.inputs import read_inputs
from railcst_cli.options import Reading
from tests.support.data import REAL, needs_real_data, railcst, rows_of

pytestmark = needs_real_data
RETURNS = REAL / "europe-returns.csv"


def reported():
    rows = rows_of((REAL / "france-observations.csv").read_text())
    return {(row["unit"], int(row["year"])): Fraction(row["per_billion"]) for row in rows}


def test_the_observations_per_train_km_agree_from_2016_to_2019_but_not_in_every_year():
    french, theirs = read_inputs([RETURNS], Reading(), Source.CSI).returns["FR"], reported()

    def ours(unit, year):
        return observe(french[year], UNITS[unit], year).value * 10**9

    for unit in ("2", "3.1", "4", "5", "6"):
        for year in range(2016, 2020):
            assert abs(ours(unit, year) - theirs[unit, year]) <= Fraction("0.05")
    assert (round(float(ours("4", 2013)), 2), float(theirs["4", 2013])) == (8.23, 13.65)


def test_only_unauthorised_persons_fail_step_1_and_they_pass_step_2():
    options = ("--targets", REAL / "france-targets.csv", "--years", 2024, "--format", "csv")
    rows = rows_of(railcst("calc", "assess", RETURNS, *options).stdout)
    steps = {r["category"]: (r["step1"], r["step2"]) for r in rows if r["state"] == "FR"}
    assert steps.pop("unauthorised_persons") == ("failed", "passed")
    assert list(steps.values()) == [("passed", "")] * 5
