"""The rules of a consultation, on the deciders in memory. Each log is replayed at the end."""

from datetime import UTC, date, datetime

import pytest

from railcst.consultations import answer_of, consultation_of, default_due
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.consultations import CommentOnDraft, Consult
from tests.sequences import office as in_memory
from tests.sequences.invariants import the_log_replays
from tests.support.random_steps import WHY, Wish, World

WORSE = "state,year,employees_killed\nQN,2024,40\n"


class Desk:
    def __init__(self, office):
        self.office, self.today = office, date(2026, 1, 10)

    def now(self, _zone):
        return datetime(*self.today.timetuple()[:3], 12, tzinfo=UTC)

    def take(self, who, path, files=None, **step):
        return self.office.take(Wish(who, path, step, files))[1]

    def consult(self, year=2026, **step):
        return self.take("agency", "/assessments/consult", year=year, **step)

    def comment(self, who="QN", year=2026, **step):
        return self.take(who, "/assessments/comment", year=year, **step)

    def submit(self, table):
        return self.take("agency", "/submissions", {"r.csv": table})

    def publish(self, year=2026, **step):
        return self.take("agency", "/assessments/publish", year=year, **step)

    def retract(self, who, answer):
        return self.take(who, "/retractions", request=answer.request, **WHY)

    def of(self, state="QN"):
        return consultation_of(self.office.ledger, 2026, state)


@pytest.fixture(scope="module")
def begun():
    office = in_memory.Office()
    for wish in World(("QN", "QO"), (2025, 2026)).beginning():
        office.take(wish)
    return office


@pytest.fixture
def desk(begun, monkeypatch):
    desk = Desk(begun.copy())
    monkeypatch.setattr(in_memory, "datetime", desk)
    yield desk
    the_log_replays(desk.office)


def changed(answer):
    assert not answer.refusal, answer.detail
    return [each.stream.rpartition("/")[2] for each in answer.changes]


def notes(answer):
    assert not answer.refusal, answer.detail
    return [each.code.partition(".")[2] for each in answer.notes]


@pytest.mark.parametrize(
    ("today", "due"),
    [("01-10", "02-07"), ("03-01", "03-24"), ("03-20", "04-03"), ("06-01", "06-15")],
)
def test_the_default_date_leaves_time_to_publish_and_at_least_two_weeks(today, due):
    assert default_due(2026, date.fromisoformat(f"2026-{today}")).isoformat() == f"2026-{due}"


def test_consulting_again_sends_only_the_drafts_that_have_changed(desk):
    assert changed(desk.consult()) == ["QN", "QO"]
    assert (desk.of().status, desk.of().record.due) == ("awaited", date(2026, 2, 7))
    desk.today = date(2026, 1, 20)
    assert desk.consult().code == "consultation.nothing_to_send"
    desk.comment(text="A storm")
    desk.submit(WORSE)
    assert (desk.of().has_changed, desk.of("QO").has_changed) == (True, False)
    again = desk.consult()
    assert (changed(again), notes(again)) == (["QN"], ["left_alone"])
    held = desk.of()
    assert (held.status, held.has_changed, held.is_answer_outdated) == ("awaited", False, True)
    assert answer_of(desk.office.ledger, 2026, "QN").text == "A storm"


def test_a_draft_that_is_only_worked_out_again_or_changed_back_has_not_changed(desk):
    def version():
        return desk.office.ledger.get(DraftAssessed, 2026, "QN").version

    desk.consult()
    first = version()
    desk.take("agency", "/rules", prevailing_source="annex_h", **WHY)
    desk.publish(2025, provisional=True)
    assert version() > first and not desk.of().has_changed
    slip = desk.submit(WORSE)
    assert desk.of().has_changed
    desk.retract("agency", slip)
    assert not desk.of().has_changed


def test_an_answer_is_bound_to_the_draft_that_was_read(desk):
    desk.consult()
    desk.submit(WORSE)
    between = desk.of().present.digest
    desk.submit(WORSE.replace("40", "41"))
    assert notes(desk.comment(agree=True)) == ["answer_outdated"]
    read_earlier = desk.comment(agree=True, draft_digest=between)
    assert notes(read_earlier) == ["answer_outdated", "answer_replaces"]
    assert desk.of().has_changed and desk.of().record.answer.draft.digest == between
    desk.comment(agree=True, draft_digest=desk.of().present.digest)
    assert (desk.of().status, desk.of().has_changed) == ("agreed", False)
    assert changed(desk.consult()) == []
    of_another = desk.of("QO").present.digest
    assert desk.comment(agree=True, draft_digest=of_another).code == "consultation.unknown_draft"


def test_an_answer_on_an_earlier_draft_leaves_the_new_one_awaited(desk):
    desk.consult()
    first = desk.of().present.digest
    desk.submit(WORSE)
    desk.consult()
    assert notes(desk.comment(agree=True, draft_digest=first)) == ["answer_outdated"]
    assert desk.of().status == "awaited"


def test_a_state_may_change_its_mind_and_answer_late_or_after_the_edition(desk):
    desk.consult()
    assert notes(desk.comment(agree=True)) == []
    assert desk.comment(agree=True).code == "consultation.same_answer"
    desk.today = date(2026, 2, 8)
    assert notes(desk.comment(text="On second thought")) == ["answer_late", "answer_replaces"]
    assert (desk.of().status, desk.of("QO").status) == ("commented", "awaited")
    edition = desk.publish(provisional=True)
    assert desk.of("QO").status == "ended"
    desk.retract("agency", edition)
    assert desk.of("QO").status == "awaited"
    desk.publish(provisional=True)
    published = desk.office.ledger.get(Published, 2026)
    assert notes(desk.comment("QO", text="Too late")) == ["answer_after_edition"]
    assert desk.office.ledger.get(Published, 2026) is published
    desk.submit(WORSE)
    assert "already_published" in notes(desk.consult())
    assert desk.of().status == "awaited"


def test_a_new_date_goes_to_those_that_have_not_answered(desk):
    desk.consult()
    desk.comment(agree=True)
    moved = desk.consult(due="2026-04-15")
    assert (changed(moved), notes(moved)) == (["QO"], ["due_after_publication", "left_alone"])
    record = desk.of("QO").record
    assert (record.sent, record.due) == (date(2026, 1, 10), date(2026, 4, 15))
    assert changed(desk.consult(due="2026-04-15")) == []


def test_what_cannot_be_consulted_on_is_refused(desk):
    refusals = {
        "not_consulted": desk.comment(agree=True),
        "no_drafts": desk.consult(2062),
        "no_draft_for": desk.consult(states=["QN", "QZ"]),
        "due_is_past": desk.consult(due="2026-01-09"),
        "due_is_far": desk.consult(due="2062-02-01"),
        "drafts_changed": desk.consult(expected_digest="0" * 16),
    }
    assert [each.code for each in refusals.values()] == [f"consultation.{e}" for e in refusals]
    assert notes(desk.consult(2025, states="QN, qn")) == ["past_year"]
    assert desk.comment("QO", 2025, agree=True).code == "consultation.not_consulted"
    assert desk.comment("QO", 2025, agree=True, state="QN").code == "request.wrong_state"
    desk.take("agency", "/rules", first_year=2026, **WHY)
    assert desk.consult(2025).code == "consultation.history"
    assert consultation_of(desk.office.ledger, 2025, "QN").status == "ended"
    with pytest.raises(ValueError, match="agree with the draft, or write a comment"):
        CommentOnDraft(year=2026, text=" ")
    with pytest.raises(ValueError, match="Atlantis"):
        Consult(year=2026, states="QN, Atlantis")


def test_a_retraction_leaves_what_the_other_steps_give(desk):
    first = desk.consult()
    agreed, commented = desk.comment(agree=True), desk.comment(text="No")
    assert desk.retract("agency", desk.consult()).code == "consultation.changed_nothing"
    assert desk.retract("agency", first).code == "retraction.rests_on_it"
    assert desk.retract("agency", commented).code == "retraction.not_yours"
    slip = desk.submit(WORSE)
    second = desk.consult(due="2026-03-01")
    assert changed(desk.retract("QN", commented)) == ["QN"]
    assert desk.of().status == "awaited" and desk.of().record.answer.agrees
    assert changed(desk.retract("agency", second)) == ["QN", "QO"]
    assert (desk.of().status, desk.of().has_changed) == ("agreed", True)
    assert desk.of("QO").record.due == date(2026, 2, 7)
    for who, step in (("agency", slip), ("QN", agreed), ("agency", first)):
        desk.retract(who, step)
    assert (desk.of().status, desk.of("QO").status) == ("not_consulted", "not_consulted")
    assert changed(desk.consult()) == ["QN", "QO"] and desk.of().record.answer is None


def test_a_publication_says_who_was_not_heard(desk):
    def publish():
        return notes(desk.publish(provisional=True, **WHY))[1:]

    assert publish() == ["nobody_consulted"]
    desk.consult(states=["QN"])
    desk.submit(WORSE)
    assert publish() == ["not_consulted", "unanswered", "changed_since"]
    desk.consult()
    for state in ("QN", "QO"):
        desk.comment(state, agree=True)
    desk.take("agency", "/rules", plan_days=200, **WHY)
    assert publish() == []
    assert notes(desk.publish(2025, historical=True)) == ["headline"]


def test_a_state_with_no_nrv_is_consulted_only_by_name(desk):
    desk.submit(WORSE.replace("QN", "QZ"))
    assert changed(desk.consult()) == ["QN", "QO"]
    assert changed(desk.consult(states=["QZ"])) == ["QZ"]


def test_a_publication_says_whose_returns_it_lacks(desk):
    desk.submit(WORSE.replace("2024", "2025"))
    found = desk.publish(2027, provisional=True).notes
    assert [(each.code, each.parameters["states"]) for each in found[1:3]] == [
        ("publication.returns_missing", ["QO"]),
        ("publication.returns_incomplete", ["QN"]),
    ]


def test_a_refused_publication_names_every_blocker(desk):
    def blockers(answer):
        return [each.code.partition(".")[2] for each in answer.problems]

    refused = desk.publish(2062)
    assert refused.code == "publication.no_returns"
    assert blockers(desk.publish(2015)) == ["no_targets", "no_returns"]
    desk.publish(provisional=True)
    desk.submit(WORSE)
    refused = desk.publish(expected_digest="stale")
    assert refused.code == "publication.drafts_changed"
    assert blockers(refused)[:2] == ["drafts_changed", "requests_open"]
    assert blockers(refused)[-1] == "needs_reason"
    assert desk.publish().code == "publication.provisional"
