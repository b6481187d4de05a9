from collections import Counter

import pytest

from railcst.method import Source, find_doubts
from tests.support.data import REAL, needs_real_data, railcst, rows_of
from tests.support.reading import meaning, read, refusal, values

pytestmark = needs_real_data


def content(pattern):
    (path,) = REAL.glob(pattern)
    return path.read_bytes()


def test_three_extracts_make_the_merged_returns():
    extracts = [*REAL.glob("extracts/tran_sf_*"), *REAL.glob("extracts/rail_pa_total*")]
    converted = {(r["state"], r["year"]): r for r in rows_of(railcst("convert", *extracts).stdout)}
    expected = rows_of(content("europe-returns.csv").decode())
    columns = [*list(expected[0])[:17], "passenger_km"]
    assert len(expected) == 517
    for row in expected:
        assert [converted[row["state"], row["year"]][c] for c in columns] == [
            row[c] for c in columns
        ]


@pytest.mark.parametrize(
    ("pattern", "year", "figure", "value"),
    [
        ("eurostat/tran_sf_railvi.tsv", 2013, "level_crossing_users_seriously_injured", 25),
        ("eurostat/rail_pa_total.tsv", 2017, "passenger_km", 12_562_000_000),
        ("eurostat/ttr00015.tsv", 2017, "passenger_km", 12_077_000_000),
        ("eurostat/*.json", 2013, "accidents", 73),
        ("eurostat/estat_rail_pa*", 2004, "passenger_km", 8_274_000_000),
        ("eurostat/rail_passenger_km.tsv", 2006, "passenger_train_km", 100_627_000),
        ("eurostat/*_1_Data.csv", 2006, "accidents", 106),
        ("extracts/rail_if*", 2004, "track_km", 9818),
        ("extracts/annexH*catnmbr*", 2011, "accidents", 90),
        ("extracts/annexH*catvict*", 2011, "total_killed", 35),
    ],
)
def test_austria_as_each_file_has_it(pattern, year, figure, value):
    assert meaning(read(content(pattern), source=Source.ANNEX_H))[0]["AT", year][figure] == value


def test_the_bulk_file_split_into_plain_columns_means_the_same():
    split, bulk = (content(f"eurostat/{n}") for n in ("victims_by_year*", "tran_sf_railvi.tsv"))
    ours, theirs = values(read(split)), values(read(bulk))
    # Whoever split it wrote 0 in place of each ":", and of each value with a flag.
    assert {value for key, value in ours.items() if theirs.get(key) != value} == {0}
    assert len(theirs) == 4100 and theirs.keys() <= ours.keys()


def test_train_km_are_those_of_all_vehicles_and_energies():
    found = meaning(read(content("eurostat/rail_train_km.tsv")))[0]
    assert 160e6 < found["CZ", 2023]["train_km"] < 180e6


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [("eurostat/*.xlsx", "no usable total"), ("eurostat/*road*", "wrong data set")],
)
def test_refused_for_the_right_reason(pattern, cause):
    assert cause in refusal(content(pattern))


def test_the_known_faults_of_the_real_returns_are_found_among_few_others():
    series = {}
    for (state, year), figures in meaning(read(content("europe-returns.csv")))[0].items():
        series.setdefault(state, {})[year] = figures
    doubts = [doubt for state, each in series.items() for doubt in find_doubts(state, each)]
    assert ("CZ", 2023, ("train_km",)) in {(d.state, d.year, d.figures) for d in doubts}
    counts = Counter((d.cause, d.figures[0]) for d in doubts)
    assert counts["categories_do_not_add_up", "total_seriously_injured"] == 9
    assert counts["part_larger_than_whole", "passenger_train_km"] == 33
    assert len(doubts) < 55
