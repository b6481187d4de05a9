"""What must hold of consultations. Each check gets the book as it stood before the step."""

from railcst.consultations import consultation_of
from railcst.events.assessments import DraftAssessed
from railcst.events.consultations import ConsultationChanged

CONSULT, COMMENT = "/assessments/consult", "/assessments/comment"


def _results(draft):
    return draft.results if draft else ()


def consulting_changes_only_consultations(_book, taken):
    if taken.wish.path in (CONSULT, COMMENT):
        families = {each.stream.partition("/")[0] for each in taken.events}
        families.discard("token")  # The test issues one when somebody first acts.
        assert families <= {"request", "consultation"}, "a consultation changed something else"


def a_consulted_state_has_seen_its_draft(_book, taken):
    if taken.wish.path == CONSULT and taken.status == "accepted":
        year, named = taken.wish.step["year"], taken.wish.step.get("states")
        drafts = taken.after.all(DraftAssessed, year)
        with_nrv = (e.key for e in drafts if any(not r.lacks_nrv for r in e.data.results))
        for state in named or with_nrv:
            held = consultation_of(taken.after, year, state)
            assert held.record and not held.has_changed, "a state was left with an old draft"


def only_a_state_changes_its_answer(_book, taken):
    for event in (each for each in taken.events if isinstance(each.data, ConsultationChanged)):
        before = taken.before.data(ConsultationChanged, *event.path)
        if (before.answer if before else None) != event.data.answer:
            assert taken.by.state == event.key, "somebody else changed a state's answer"


def changed_since_follows_the_drafts(book, taken):
    """A changed outcome always counts, and the very same results never do."""
    for record in (each.data for each in taken.after.all(ConsultationChanged)):
        ledgers = (taken.after, taken.before, *(each.after for each in book.requests.values()))
        drafts = (each.get(DraftAssessed, *record.path) for each in ledgers)
        seen = next(e.data for e in drafts if e and e.version == record.last_seen.version).results
        now = _results(taken.after.data(DraftAssessed, *record.path))
        has_changed = consultation_of(taken.after, *record.path).has_changed
        if [each.outcome for each in seen] != [each.outcome for each in now]:
            assert has_changed, "an outcome has changed unseen"
        elif seen == now:
            assert not has_changed, "the same draft counts as changed"


CHECKS = (
    consulting_changes_only_consultations,
    a_consulted_state_has_seen_its_draft,
    only_a_state_changes_its_answer,
    changed_since_follows_the_drafts,
)
