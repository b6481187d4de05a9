"""Wrong events that were appended in the regular way."""

from dataclasses import replace

from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst.deciding import RefusedError
from railcst.events import new_event
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.cases import CaseChanged, CaseOpened, CaseWithdrawn, OpinionAsked
from railcst.method import Outcome, Step4Reading
from railcst_assessment import drafts, publication
from railcst_cli.wiring import DECIDERS
from railcst_enforcement import editions
from railcst_indicators.decider import Indicators
from railcst_intake import submissions
from tests.support.stack import Stack, pumping, runners

CORRECTION = "state,year,accidents\nQO,2024,80\n"


async def problems(stack):
    found, _ = await replay(from_database(stack.log.pool), DECIDERS)
    return "\n".join(map(str, found.problems))


async def forge(stack, like, data):
    inputs = await stack.log.by_ids(like.inputs)
    cause, *_ = await stack.log.by_ids([like.cause])
    name, version = like.source.split("/")[-1], like.version + 1
    event = new_event(
        data, name, stack.clock(), version=version, cause=cause, inputs=inputs, actor=like.actor
    )
    await stack.log.append([event])
    return f"event {event.position} ({event.stream})"


async def test_a_wrong_draft_is_named_with_what_differs(restored):
    (draft,) = await restored.log.latest(DraftAssessed, 2026, "QO")
    results = tuple(replace(r, outcome=Outcome.ACCEPTABLE) for r in draft.data.results)
    where = await forge(restored, draft, draft.data.model_copy(update={"results": results}))
    assert await problems(restored) == (
        f"{where}: results/QO employees/outcome is recorded as 'acceptable', "
        "but works out as 'probable_deterioration'"
    )


async def test_an_edition_that_nobody_asked_for_is_caught(restored):
    (edition,) = await restored.log.latest(Published, 2026)
    where = await forge(restored, edition, edition.data.model_copy(update={"edition": 5}))
    assert f"{where}: nothing before it" in await problems(restored)


async def test_a_case_opened_twice_or_withdrawn_without_cause_is_caught(restored):
    opened = (await restored.events(CaseOpened))[0]
    (latest,) = await restored.log.latest(CaseChanged, opened.data.case.id)
    like = replace(opened, version=latest.version)
    twice = await forge(restored, like, opened.data)
    withdrawn = await forge(
        restored, replace(like, version=like.version + 1), CaseWithdrawn(case=opened.data.case)
    )
    found = await problems(restored)
    assert twice in found and withdrawn in found


async def test_a_service_that_publishes_a_wrong_outcome_is_caught(office, monkeypatch):
    edition_of = publication.edition_of

    def lenient(*arguments):
        edition = edition_of(*arguments)
        verdicts = (replace(v, outcome=Outcome.ACCEPTABLE, action=None) for v in edition.verdicts)
        return edition.model_copy(update={"verdicts": tuple(verdicts)})

    with monkeypatch.context() as patch:
        patch.setattr(publication, "edition_of", lenient)
        await office.load_example(2025)
    assert "verdicts/QO employees/outcome is recorded as 'acceptable'" in await problems(office)


async def test_publishing_on_stale_inputs_is_caught(office, monkeypatch):
    await office.load_example()
    for owner, name, stub, table, expected in [
        (drafts, "_depends", lambda *_: False, CORRECTION, "the result of QO was out of date"),
        (Indicators, "react", lambda *_: (), CORRECTION.replace("QO", "QM"), "indicators of QM"),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, stub)
            await office.submit(table)
            year = 2026 if owner is drafts else 2025
            await office.do("agency", "/assessments/publish", year=year, provisional=True)
        assert expected in await problems(office)


async def test_a_missing_action_and_a_dropped_correction_are_caught(office, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(editions, "follow_edition", lambda *_: ())
        await office.load_example(2025)
        patch.setattr(submissions, "revise_return", lambda *_: None)
        await office.submit(CORRECTION)
    found = await problems(office)
    assert "the action that it calls for is missing: case/QO-2025-employees" in found
    assert "should also have changed return/QO/2024" in found


async def test_a_service_that_lags_behind_a_change_of_rules_is_no_finding(context):
    case = {"case": "QO-2025-employees", "wait": 0}
    async with Stack.open(context) as stack:
        async with pumping(context):
            await stack.load_example(2025)
        await stack.post("QO", "/cases/report", summary="x", **case)
        await stack.post("commission", "/cases/ask-opinion", question="x", **case)
        asked, held = await stack.log.head(), runners(context)
        await stack.post("agency", "/rules", wait=0, opinion_days=1, reason="x")
        await held["targets"].catch_up()
        await held["enforcement"].catch_up(asked)
        (opinion,) = await stack.events(OpinionAsked)
        assert (opinion.data.case.awaited["opinion"] - opinion.time.date()).days > 1
        assert await problems(stack) == ""


async def test_other_readings_list_what_would_have_differed_and_nothing_is_written(office):
    await office.load_example()
    await office.submit(CORRECTION.replace("80", "106"))
    await office.do("agency", "/assessments/publish", year=2026, provisional=True)
    head, plain = await office.log.head(), {"step4": Step4Reading.PLAIN_QUANTILE}
    found, otherwise = await replay(from_database(office.log.pool), DECIDERS, plain)
    assert [(each.state, each.published, each.otherwise) for each in otherwise] == [
        ("QO", "possible_deterioration", "probable_deterioration")
    ]
    assert (found.count, await office.log.head()) == (0, head)


async def test_a_wrong_refusal_is_found(office, monkeypatch):
    def refuse(contents, own):
        raise RefusedError("not today")

    await office.refused(422, "QO", "/submissions", {"r.csv": "state,year,accidents\nQO,2024,-1"})
    assert await problems(office) == ""
    with monkeypatch.context() as patch:
        patch.setattr(submissions, "_check_sender", refuse)
        await office.refused(409, "QO", "/submissions", {"r.csv": CORRECTION})
    assert "should have been accepted, not refused: not today" in await problems(office)
