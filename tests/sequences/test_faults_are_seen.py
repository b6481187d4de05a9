"""Each check of the sequences fails on a fault, and passes the same steps without it."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from railcst.deciding import Turn, approvals
from railcst.events import envelope
from railcst.events.approvals import WaitEnded
from railcst.method import _steps
from railcst_intake import keys
from railcst_portal.base.rehearsals import RequestRecord
from railcst_portal.taking.requests import DryRun
from tests.support.random_steps import WHY, Wish, World
from tests.support.stack import actor

from .office import Office
from .run import Sequence
from .steps import ADD_PERSON, APPROVE, REMOVE_PERSON
from .stored import StoredOffice

CASE = "QO-2026-employees"


class Story(Sequence):
    def __init__(self):
        super().__init__(Office(), World(("QO",), (2026,), ("2",)), random.Random(0))
        for wish in self.steps.world.beginning():
            self.take(wish)

    def do(self, sender, path, files=None, **step):
        request = self.take(Wish(sender, path, step, files)).request
        return request and request.id

    def send(self, who, killed, years=(2024,)):
        rows = "".join(f"QO,{year},{killed}\n" for year in years)
        return self.do(who, "/submissions", {"r.csv": f"state,year,employees_killed\n{rows}"})

    def publish(self, who="agency"):
        return self.do(who, "/assessments/publish", year=2026, provisional=True, **WHY)

    def propose(self, killed):
        self.send("agency", killed, range(2014, 2020))
        return self.do("agency", "/targets/propose", year=2021)

    def adopt(self):
        return self.do("commission", "/targets/adopt", name="2021", leave_gaps_open=True, **WHY)

    def close(self):
        return self.do("commission", "/cases/close", case=CASE, waive_outstanding=True, **WHY)

    def answer(self, killed, base):
        recent = {"date": "2024-07-18", "casualties": {"employees_killed": killed}}
        self.do("QO", "/accident-requests/answer", state="QO", year=2026, recent=recent, base=base)

    def rule(self, name):
        self.do("agency", "/rules", **{name: True}, **WHY)

    def add(self, who, name="Safety unit"):
        self.do("administrator", ADD_PERSON, who=who, name=name)


def case_step_is_approved(story):
    story.publish()
    story.do("commission", "/retractions", request=(closure := story.close()), **WHY)
    story.do("agency", APPROVE, request=closure)


def adopted_proposal_is_retracted(story):
    story.propose(3)
    second = story.propose(7)
    story.adopt()
    story.do("agency", "/retractions", request=second, **WHY)


def set_is_proposed_again(story):
    story.rule("approve_adoption")
    story.propose(3)
    adoption = story.adopt()
    story.propose(7)
    story.do("commission 2", APPROVE, request=adoption)


def state_has_a_later_word(story):
    story.send("QO", 12)
    story.publish()
    story.rule("approve_corrections")
    slip = story.send("QO", 0)
    story.send("QO", 12)
    story.do("agency", APPROVE, request=slip)


def answer_turns_a_verdict(story):
    story.send("agency", 0, range(2020, 2024))
    story.send("agency", 900)
    story.answer(1, {"date": "2016-02-09", "casualties": {"employees_killed": 2}})
    story.publish()
    story.rule("approve_corrections")
    story.answer(900, "none")


def closed_case_is_published_again(story):
    edition = story.publish()
    story.close()
    story.do("agency", "/retractions", request=edition, **WHY)
    story.publish()


def removed_author_is_approved(story):
    story.add("agency listed")
    story.rule("approve_publication")
    edition = story.publish("agency listed")
    story.do("administrator", REMOVE_PERSON, who="agency listed")
    story.take(story.steps.restore())
    story.do("agency", APPROVE, request=edition)


def key_outlives_its_holder(story):
    story.add("QO listed")
    story.take(replace(story.steps.register_key(), who="QO listed"))
    story.do("administrator", REMOVE_PERSON, who="QO listed")
    story.take(story.steps.sign())


def namesake_approves(story):
    story.add("agency listed")
    story.add("QO listed")
    story.publish()
    story.rule("approve_corrections")
    story.do("agency listed", APPROVE, request=story.send("QO listed", 0))


def author_approves(story):
    story.rule("approve_publication")
    story.do("agency", APPROVE, request=story.publish())


def step_is_approved_twice(story):
    story.rule("approve_publication")
    edition = story.publish()
    taken = story.do("agency 2", APPROVE, request=edition)
    story.do("agency", "/retractions", request=taken, **WHY)
    story.do("agency 2", APPROVE, request=edition)


def dry_run_is_compared(story):
    story.office.compares_dry_runs = True
    story.send("QO", 0)


def edition_is_verified(story):
    story.publish()
    story.finish()


def as_released(patch):
    """The deciders keep the release's rules for its requests."""
    patch.setattr(envelope, "PROCEDURE_VERSION", 2)


def removals_are_forgotten(patch):
    for module in (approvals, keys):
        patch.setattr(module, "removal_of", lambda *_: None)


def by_name(patch):
    patch.setattr(approvals, "is_same_person", lambda one, other: one.name == other.name)


def nobody_is_the_author(patch):
    patch.setattr(approvals, "is_same_person", lambda one, other: False)


def waits_never_end(patch):
    record = Turn.record

    def unless_it_ends_a_wait(turn, decision, request=None):
        if not isinstance(decision.fact, WaitEnded):
            record(turn, decision, request)

    patch.setattr(Turn, "record", unless_it_ends_a_wait)


def facts_name_another(patch):
    record = Turn.record

    def in_another_name(turn, decision, request=None):
        record(turn, decision, request and replace(request, actor=actor("agency 3")))

    patch.setattr(Turn, "record", in_another_name)


def receipts_forget_the_changes(patch):
    run = RequestRecord.run
    patch.setattr(RequestRecord, "run", lambda step, on: run(replace(step, changes=()), on))


def wrong_tolerance(patch):
    patch.setattr(_steps, "TOLERANCE", Fraction(12))


FAULTS = [
    (case_step_is_approved, as_released, "does not wait"),
    (adopted_proposal_is_retracted, as_released, "not by the Commission"),
    (set_is_proposed_again, as_released, "than its author saw"),
    (state_has_a_later_word, as_released, "had sent after it"),
    (answer_turns_a_verdict, as_released, "with no approval"),
    (closed_case_is_published_again, as_released, "announced as opened"),
    (removed_author_is_approved, removals_are_forgotten, "a removed person"),
    (key_outlives_its_holder, removals_are_forgotten, "a removed person"),
    (namesake_approves, by_name, "a namesake"),
    (author_approves, nobody_is_the_author, "its author approved"),
    (step_is_approved_twice, waits_never_end, "does not wait"),
    (dry_run_is_compared, facts_name_another, "who did not take it"),
    (dry_run_is_compared, receipts_forget_the_changes, "other effects"),
    (edition_is_verified, wrong_tolerance, "the verifier fails"),
]


@pytest.mark.parametrize(("steps", "plant", "seen"), FAULTS)
def test_a_check_fails_on_its_fault(steps, plant, seen, monkeypatch):
    plant(monkeypatch)
    with pytest.raises(AssertionError, match=seen):
        steps(Story())


@pytest.mark.parametrize("steps", dict.fromkeys(each for each, _, _ in FAULTS))
def test_the_same_steps_pass_without_it(steps):
    steps(story := Story())
    story.finish()


def test_a_note_that_only_the_real_step_gives_is_seen(servers, monkeypatch):
    def without_notes(tried):
        return receipt(tried).model_copy(update={"notes": ()})

    receipt, story = DryRun.receipt.fget, Story()
    story.do("agency", "/erasures", request=story.send("QO", 0), **WHY)
    with StoredOffice.open(story.office, servers) as story.office:
        story.send("QO", 1)
        monkeypatch.setattr(DryRun, "receipt", property(without_notes))
        with pytest.raises(AssertionError, match="other notes"):
            story.send("QO", 0)
