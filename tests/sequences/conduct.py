"""Who may bring what about. Each check gets the book as it stood before the step."""

from railcst.commentary import commentary_of
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.cases import CaseChanged
from railcst.events.targets import TargetsRecord
from railcst.projections import adopted_sets, rules_of
from tests.support.data import rows_of

from .steps import APPROVE, INBOUND, SEND_BACK, body_of


def only_a_step_that_waits_is_approved_and_only_once(book, taken):
    if taken.wish.path in (APPROVE, SEND_BACK) and taken.status != "turned away":
        waits = taken.wish.step["request"] in book.waiting
        assert waits or taken.status == "refused", "it ended the wait of a step that does not wait"


def a_second_person_approves(book, taken):
    if taken.is_approval:
        author = book.original(taken).wish.who
        due = "commission" if body_of(author) == "commission" else "agency"
        assert taken.wish.who != author, "its author approved it"
        assert body_of(taken.wish.who) == due, "the wrong body approved it"


def namesakes_are_two_people(book, taken):
    if taken.wish.path == APPROVE and taken.answer and taken.answer.code == "approval.own_step":
        step = book.requests[taken.wish.step["request"]]
        author = book.original(step).wish.who
        is_own = taken.wish.who == author or step.wish.path == APPROVE
        assert is_own, "a namesake was taken for the author"


def no_step_stands_in_the_name_of_another(book, taken):
    if taken.status != "accepted" or taken.request is None:
        return
    step = book.original(taken)
    for who in (taken.wish.who, step.wish.who):
        assert who not in book.removed, "it stands in the name of a removed person"
    for named in (each.actor for each in taken.events if each.actor):
        assert _is(named, step), f"it stands in the name of {named}, who did not take it"
    approval = taken.request.approval
    assert bool(approval) == taken.is_approval, "it names an approval that nobody gave"
    assert not approval or _is(approval.by, taken), "it names another approver"


def _is(named, taken):
    by = taken.by
    name = named.name.partition(", by key")[0] if taken.wish.path == INBOUND else named.name
    return (name, named.role, named.state, named.person) == (by.name, by.role, by.state, by.person)


def _adopted_values(ledger):
    sets = (each.data.target_set for each in adopted_sets(ledger))
    return {each.name: (each.applies_from, each.targets, each.amendments) for each in sets}


def only_the_commission_moves_adopted_values(book, taken):
    if _adopted_values(taken.before) != _adopted_values(taken.after):
        bodies = {body_of(each.wish.who) for each in (taken, book.original(taken))}
        assert bodies == {"commission"}, "adopted values moved, and not by the Commission"


def an_adoption_is_of_the_values_that_its_author_saw(book, taken):
    step = book.original(taken)
    if taken.status == "accepted" and step.wish.path == "/targets/adopt":
        seen, adopted = (
            ledger.data(TargetsRecord, step.wish.step["name"]).target_set.targets
            for ledger in (step.before, taken.after)
        )
        assert seen == adopted, "other values are adopted than its author saw"


def a_publication_is_of_the_commentary_that_its_author_saw(book, taken):
    step = book.original(taken)
    if taken.status == "accepted" and step.wish.path == "/assessments/publish":
        year = step.wish.step["year"]
        published = taken.after.data(Published, year).commentary
        assert published == commentary_of(step.before, year), "its author saw other words"


def _figures_sent(step):
    if step.wish.path not in ("/submissions", INBOUND):
        return {}
    rows = (row for text in step.wish.files.values() for row in rows_of(text) if "year" in row)
    return {(r["state"], r["year"], name): value for r in rows for name, value in r.items()}


def an_approval_never_beats_a_later_word(book, taken):
    if not taken.is_approval:
        return
    step = book.original(taken)
    sent = _figures_sent(step)
    for later in (each for each in book.since(step) if each.status == "accepted"):
        if body_of(later.wish.who) == body_of(step.wish.who):
            newer = _figures_sent(later).items()
            is_contrary = any(sent.get(key, value) != value for key, value in newer)
            assert not is_contrary, "it overwrote what the state had sent after it"


def _outcomes_of_published_years(ledger):
    drafts = (e.data for e in ledger.all(DraftAssessed) if ledger.get(Published, e.data.year))
    return {(r.year, r.state, r.category): r.outcome for each in drafts for r in each.results}


def an_answer_that_moves_a_published_result_waits(_book, taken):
    is_of_a_state = taken.wish.path == "/accident-requests/answer" and taken.by.state
    if is_of_a_state and rules_of(taken.before).approve_corrections:
        was, now = map(_outcomes_of_published_years, (taken.before, taken.after))
        assert was == now, "an answer moved a published result with no approval"


def a_case_that_is_announced_as_opened_is_open(_book, taken):
    for change in (each.data for each in taken.events if isinstance(each.data, CaseChanged)):
        is_open = change.case.status == "open"
        assert is_open or change.change != "opened", "a closed case is announced as opened"


CHECKS = (
    only_a_step_that_waits_is_approved_and_only_once,
    a_second_person_approves,
    namesakes_are_two_people,
    no_step_stands_in_the_name_of_another,
    only_the_commission_moves_adopted_values,
    an_adoption_is_of_the_values_that_its_author_saw,
    a_publication_is_of_the_commentary_that_its_author_saw,
    an_approval_never_beats_a_later_word,
    an_answer_that_moves_a_published_result_waits,
    a_case_that_is_announced_as_opened_is_open,
)
