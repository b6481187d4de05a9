"""One seeded sequence. It goes on from a prepared log, so that it starts deep."""

import random
from collections import Counter
from functools import lru_cache
from itertools import islice

from tests.support.random_steps import WHY, Wish, World

from . import conduct, consulting, invariants
from .book import Book, Taken
from .office import Office, TurnedAwayError
from .steps import APPROVAL_RULES, RESTORE, SequenceSteps
from .stored import StoredOffice
from .verifying import the_verifier_agrees

SEEDS_OF_A_LOG = 100
"""So many seeds in a row go on from one prepared log."""
SHORT, LONG, STORED = 4, 50, 30
"""The number of steps."""
LONG_EVERY, STORED_EVERY, PROBED_EVERY = 199, 997, 9
"""One sequence in so many is of that kind. No two have a common factor, so the kinds mix."""


class Sequence:
    def __init__(self, office, world, chance, book=None, tally=None):
        self.office, self.book = office, book or Book()
        self.steps = SequenceSteps(chance, world, self.book)
        self.tally = Counter() if tally is None else tally
        self.probes = False
        """Whether it also makes the checks that cost more than the step does."""

    def take(self, wish):
        office, before, size = self.office, self.office.ledger, len(self.office.spool.ids)
        try:
            request, answer = office.take(wish)
            status = answer.status if answer else "accepted"
        except TurnedAwayError:
            request, answer, status = None, None, "turned away"
        by = None if wish.path == RESTORE else office.actor(wish.who)
        # On a database, a token may have been issued just before the step.
        events = list(
            islice(office.spool.ids.values(), request.position - 1 if request else size, None)
        )
        taken = Taken(wish, by, status, request, answer, events, before, office.ledger)
        self.tally[wish.path, status] += 1
        self._check(taken)
        self.book.write(taken)
        return taken

    def _check(self, taken):
        for check in (*conduct.CHECKS, *consulting.CHECKS):
            check(self.book, taken)
        assert self.office.replay.findings.problems == [], self.office.replay.findings.problems
        if not taken.answer or not taken.answer.changes:
            return
        invariants.a_gap_ends_no_case(taken.before, taken.after, self.book.original(taken).wish)
        invariants.history_asks_nobody(taken.after, taken.events)
        if self.probes:
            invariants.retraction_leaves_all_as_it_was(self.office, taken)
            invariants.final_results_survive_an_answer(self.office, self.steps)

    def go_on(self, count):
        for number in range(1, count + 1):
            self.take(self.steps.next(self.office.ledger))
            if number % 8 == 0:
                self.steps.change_theme()

    def finish(self):
        invariants.the_log_replays(self.office)
        the_verifier_agrees(self.office.spool)
        if self.probes:
            invariants.drafts_equal_calc_on_the_printed_tables(self.office.ledger)


@lru_cache(maxsize=2)
def prepared(number):
    chance = random.Random(f"history {number}")
    states = chance.choice([("QO",), ("QO",), ("QO",), ("QN",), ("QN", "QO")])
    years = chance.choice([(2026,), (2025, 2026), (2025, 2026), (2024, 2025, 2026)])
    sequence = Sequence(Office(), World(states, years, ("1.1", "2")), chance)
    steps = sequence.steps
    for wish in (
        *steps.world.beginning(),
        *map(steps.add_person, ("agency", "commission", *states)),
    ):
        sequence.take(wish)
    if number % 3:
        sequence.take(steps.next(sequence.office.ledger, "/assessments/publish"))
    if number % 4 == 3:
        sequence.take(Wish("agency", "/rules", {"first_year": 2026} | WHY))
    if number % 5 < 3:
        sequence.take(Wish("agency", "/rules", dict.fromkeys(APPROVAL_RULES, True) | WHY))
    sequence.go_on(number % 32)
    return sequence


def _from(start, office, seed, tally):
    return Sequence(office, start.steps.world, random.Random(seed), start.book.copy(), tally)


def run_in_memory(seed, tally=None):
    start = prepared(seed // SEEDS_OF_A_LOG)
    sequence = _from(start, start.office.copy(), seed, tally)
    sequence.probes = sequence.office.compares_dry_runs = seed % PROBED_EVERY == 0
    sequence.go_on(LONG if seed % LONG_EVERY == 1 else SHORT)
    sequence.finish()


def run_stored(seed, servers, tally=None):
    start = prepared(seed // SEEDS_OF_A_LOG)
    with StoredOffice.open(start.office, servers) as office:
        sequence = _from(start, office, seed, tally)
        sequence.go_on(STORED // 2)
        sequence.take(sequence.steps.restore())
        sequence.go_on(STORED // 2)
        sequence.finish()
        office.its_export_replays()
