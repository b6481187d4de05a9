from collections import Counter

import pytest

from tests.sequences.run import HISTORIES, run_sequence


@pytest.mark.parametrize("history", [7, 13, 19, 38])
def test_the_rules_hold_after_every_step_of_random_sequences(history):
    tally = Counter()
    for number in range(12):
        run_sequence(history + number * HISTORIES, tally)
    assert tally["/retractions", "accepted"]
