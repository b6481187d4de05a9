"""What must hold of the results, whoever takes the steps."""

from functools import lru_cache

from railcst.events.assessments import AccidentRequestChanged, DraftAssessed, Published
from railcst.events.cases import CaseChanged
from railcst.events.commentary import CommentaryChanged
from railcst.events.consultations import ConsultationChanged
from railcst.events.reminders import Reminded
from railcst.events.returns import AccidentsRevised, ReturnRevised
from railcst.formats import RETURNS, TARGETS, File, counted, read_files
from railcst.formats.output import (
    RETURNS_COLUMNS,
    TARGETS_COLUMNS,
    returns_rows,
    targets_rows,
    to_csv,
)
from railcst.method import Evidence, Source, assess_state
from railcst.projections import adopted_sets, evidence_of, rules_of
from tests.support.random_steps import WHY, Wish


def results(ledger):
    return {
        (r.year, r.state, r.category): r for e in ledger.all(DraftAssessed) for r in e.data.results
    }


def open_requests(ledger):
    return [e.data for e in ledger.all(AccidentRequestChanged) if e.data.status == "open"]


def _standing(ledger):
    cases = (each.data.case for each in ledger.all(CaseChanged))
    return {
        "results": results(ledger),
        "returns": {e.stream: e.data.figures for e in ledger.all(ReturnRevised)},
        "sets": [each.data.target_set for each in adopted_sets(ledger)],
        "rules": rules_of(ledger),
        "reminders": {e.stream: (e.data.day, e.data.missing) for e in ledger.all(Reminded)},
        "requests": [(r.year, r.state, r.categories) for r in open_requests(ledger)],
        "consultations": {
            e.stream: e.data.model_dump(exclude={"change"}) for e in ledger.all(ConsultationChanged)
        },
        "commentary": {e.stream: e.data.passage for e in ledger.all(CommentaryChanged)},
        "editions": {
            e.stream: (e.data.edition, e.data.verdicts, e.data.commentary)
            for e in ledger.all(Published)
        },
        "cases": {
            c.id: (c.status, c.action, c.provisional, c.awaited, c.received)
            for c in cases
            if c.status != "withdrawn"
        },
    }


def retraction_leaves_all_as_it_was(office, taken):
    wish, before = taken.wish, taken.before
    if wish.path.startswith(("/keys", "/retractions", "/erasures", "/approvals")):
        return
    if all(each.stream.startswith("approval/") for each in taken.answer.changes):
        return  # It only overtook a waiting step, so there is nothing to take back.
    _, answer, after = office.rehearse(
        Wish(wish.who, "/retractions", {"request": taken.request.id} | WHY)
    )
    if answer.status == "waiting":
        return
    assert not answer.refusal, answer.detail
    was, now = _standing(before), _standing(after.ledger)
    assert [part for part in was if was[part] != now[part]] == []


def final_results_survive_an_answer(office, steps):
    if not open_requests(office.ledger):
        return
    wish = steps.next(office.ledger, "/accident-requests/answer")
    _, answer, after = office.rehearse(wish)
    before, now = results(office.ledger), results(after.ledger)

    def corrects(year, state, category):
        """An answer on 2026 may name a worse accident than the state had given for 2025."""
        keys = [(each, state, category) for each in range(year - 2, year + 1)]
        pairs = ((before[k].trace.exclusion, now[k].trace.exclusion) for k in keys if k in before)
        return any(was and not was.is_open and was != is_now for was, is_now in pairs)

    for key, result in before.items() if not answer.refusal else ():
        if not result.provisional and not corrects(*key):
            assert now[key].outcome is result.outcome, (key, wish)


def a_gap_ends_no_case(before, after, wish):
    if wish.path != "/assessments/publish":
        return
    for held in before.all(CaseChanged):
        case, edition = held.data.case, after.data(Published, held.data.case.year)
        gaps = (
            {(v.state, v.category) for v in edition.verdicts if v.outcome == "not_assessable"}
            if edition
            else ()
        )
        if (case.state, case.category) in gaps and not edition.historical:
            assert after.data(CaseChanged, case.id).case.status is case.status


def history_asks_nobody(ledger, events):
    """The open requests are exactly those that a live year waits for."""
    first = rules_of(ledger).first_year or 0
    every = results(ledger)
    live = [r for r in every.values() if r.year >= first]
    waited_for = {(r.year, r.state, r.category) for r in live}
    waited_for |= {(y, r.state, r.category) for r in live for y in r.trace.provisional_years}
    due = {key for key in waited_for if key in every and every[key].trace.awaits_accidents}
    requests = open_requests(ledger)
    assert {(r.year, r.state, c) for r in requests for c in r.categories} == due
    assert all(bool(r.needed_for) == (r.year < first) for r in requests), requests
    for edition in (each.data for each in events if each.type == Published.kind):
        if edition.year < first:
            cases = [e.data.case for e in ledger.all(CaseChanged)]
            assert edition.historical
            assert [c for c in cases if c.year == edition.year and c.awaited] == []


@lru_cache(maxsize=256)
def _read(table, kind):
    return read_files([File("printed.csv", table.encode())], kinds=[kind])


def drafts_equal_calc_on_the_printed_tables(ledger):
    known, drafts = evidence_of(ledger), ledger.all(DraftAssessed)
    if not drafts or not known.returns:
        return
    printed = _read(to_csv(RETURNS_COLUMNS, returns_rows(known.returns)), RETURNS)
    returns = {}
    for (state, year), entries in printed.returns.items():
        returns.setdefault(state, {})[year] = counted(state, year, entries, Source.CSI)[0]
    tables = (to_csv(TARGETS_COLUMNS, targets_rows(each)) for each in known.target_sets)
    evidence = Evidence(returns, [_read(table, TARGETS).target_sets[0] for table in tables])
    # No table says what was answered, closed or published.
    untold = {*ledger.firsts(AccidentsRevised), *(key[0] for key in known.closed_requests)}
    for draft in (each.data for each in drafts):
        looks_back = any(ledger.get(Published, draft.year - back) for back in (1, 2))
        if draft.state not in untold and not looks_back:
            calc = assess_state(evidence, draft.state, draft.year, rules_of(ledger).readings)
            for ours, theirs in zip(draft.results, calc, strict=True):
                assert vars(ours.verdict) | {"doubtful": False} == vars(theirs.verdict)


def the_log_replays(office):
    office.replay.finish()
    assert office.replay.findings.problems == [], office.replay.findings.problems
