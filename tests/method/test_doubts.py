import pytest

from railcst.method import assess_state, find_doubts
from tests.support.data import evidence, series

M = 10**6
SOUND = {
    "train_km": 50 * M,
    "passenger_train_km": M,
    "passenger_km": 99 * M,
    "track_km": 900,
    "accidents": 30,
}


def years(**columns):
    return series(2018, **{name: [value] * 5 for name, value in SOUND.items()} | columns)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({}, []),
        ({"train_km": [50 * M] * 3 + [99 * M] * 2}, [(2017, "scaling_base_jumps")]),
        (
            {"train_km": [50 * M, 50 * M, 510 * M, 50 * M, 50 * M]},
            [(2016, "scaling_base_off_by_power_of_ten")],
        ),
        ({"total_killed": [0, 0, 0, 0, 2]}, [(2018, "categories_do_not_add_up")]),
        ({"level_crossing_accidents": [31, 9, 9, 9, 9]}, [(2014, "part_larger_than_whole")]),
        (
            {"others_killed": [0, 0, 20, 25, 22]},
            [(y, "zero_among_large_years") for y in (2014, 2015)],
        ),
        ({"passengers_killed": [1, 79, 0, 2, 0]}, []),
    ],
)
def test_what_is_doubted(columns, expected):
    assert [(doubt.year, doubt.cause) for doubt in find_doubts("QM", years(**columns))] == expected


def test_a_doubt_follows_only_the_outcomes_that_rest_on_its_figure():
    held = years(train_km=[50 * M] * 3 + [99 * M] * 2)
    given = evidence(held, {"1.2": 1, "2": 1}, doubts={"QM": find_doubts("QM", held)})
    assert [each.category for each in assess_state(given, "QM", 2020) if each.doubtful] == [
        "employees"
    ]
