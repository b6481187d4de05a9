"""One seeded sequence. It goes on from one of a few histories, so that it starts deep."""

import random
from collections import Counter
from functools import cache

from tests.support.random_steps import RandomSteps, World

from . import invariants
from .office import Office

STEPS_EACH, HISTORIES = 4, 200


def _advance(office, steps, wish, tally):
    before, (request, answer) = office.ledger, office.take(wish)
    tally[wish.path, "refused" if answer.refusal else "accepted"] += 1
    invariants.the_log_replays(office)
    if not answer.refusal:
        steps.accepted.append((wish.who, request.id))
    if answer.changes:
        invariants.retraction_leaves_all_as_it_was(office, before, wish, request)
        invariants.final_results_survive_an_answer(office, steps)
        invariants.a_gap_ends_no_case(before, office.ledger, wish)
        invariants.drafts_equal_calc_on_the_printed_tables(office.ledger)


@cache
def _history(number):
    chance = random.Random(f"history {number}")
    states = chance.choice([("QO",), ("QO",), ("QN",), ("QN", "QO")])
    world = World(
        states, chance.choice([(2025, 2026), (2025, 2026), (2024, 2025, 2026)]), ("1.1", "2")
    )
    office, steps = Office(), RandomSteps(chance, world)
    for wish in world.beginning():
        _advance(office, steps, wish, Counter())
    if number % 3:
        _advance(office, steps, steps.next(office.ledger, "/assessments/publish"), Counter())
    for _ in range(number % 20):
        _advance(office, steps, steps.next(office.ledger), Counter())
    return office, steps


def run_sequence(seed, tally):
    start, earlier = _history(seed % HISTORIES)
    office, steps = start.copy(), RandomSteps(random.Random(seed), earlier.world)
    steps.accepted += earlier.accepted
    for _ in range(STEPS_EACH):
        _advance(office, steps, steps.next(office.ledger), tally)
