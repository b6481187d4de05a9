from collections import Counter
from itertools import product

from tests.sequences.run import SEEDS_OF_A_LOG, run_in_memory, run_stored


def test_the_rules_hold_after_every_step_of_random_sequences():
    tally = Counter()
    for log, number in product((2, 7, 16), range(20)):
        run_in_memory(log * SEEDS_OF_A_LOG + number, tally)
    assert {status for _, status in tally} >= {"accepted", "refused", "turned away"}


def test_they_hold_through_the_portal_and_a_restore(servers):
    run_stored(996, servers, tally := Counter())
    assert tally["restore", "accepted"]
