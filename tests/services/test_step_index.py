"""The portal's read model of steps."""

from railcst.eventlog import EventLog
from railcst_portal.queries.step_index import all_steps, taken_step

RETURN = "state,year,accidents\n{},2020,{}\n"


async def statuses(office, who="agency", **query):
    return [each["status"] for each in await office.get("/requests", who, **query)]


async def test_a_step_is_listed_as_it_stood_at_any_position(office):
    sent = await office.submit(RETURN.format("QM", 1), "QM")
    before = await office.log.head()
    taken_back = await office.post("QM", "/retractions", request=sent["id"], reason="A slip")
    assert await statuses(office) == ["accepted", "retracted"]
    assert await statuses(office, as_of=before) == ["accepted"]
    assert await statuses(office, as_of=sent["position"]) == ["pending"]
    receipt = await office.get(f"/requests/{sent['id']}")
    assert receipt["retracted"]["request"] == taken_back.json()["id"]
    assert (await office.get(f"/requests/{sent['id']}", as_of=before))["retracted"] is None


async def test_a_refused_retraction_retracts_nothing_and_other_states_stay_hidden(office):
    sent = await office.submit(RETURN.format("QM", 1), "QM")
    await office.submit(RETURN.format("QN", 1), "QN")
    await office.refused(403, "commission", "/retractions", request=sent["id"], reason="No")
    assert await statuses(office) == ["refused", "accepted", "accepted"]
    assert [each["id"] for each in await office.get("/requests", "QM")] == [sent["id"]]


async def test_a_new_process_finds_the_same_steps_whichever_it_asks_for_first(office):
    sent = [await office.submit(RETURN.format("QM", count), "QM") for count in (1, 2)]
    await office.do("agency", "/erasures", request=sent[0]["id"], reason="A name")
    await office.do("QM", "/retractions", request=sent[1]["id"], reason="A slip")
    head = await office.log.head()
    first, second = await office.log.by_ids(each["id"] for each in sent)
    async with EventLog.open(office.log.url) as log:
        assert (await taken_step(log, second)).at(head).status == "retracted"
        assert [each.reason for each in (await taken_step(log, first)).erased] == ["A name"]
        assert await all_steps(log, head) == await all_steps(office.log, head)


async def test_steps_are_read_again_when_the_database_is_another(office, new_context):
    await office.submit(RETURN.format("QM", 1), "QM")
    head, other = await office.log.head(), await new_context()
    async with EventLog.open(office.log.url) as log:
        assert len(await all_steps(log, head)) == 1
        own, log.pool = log.pool, other.log.pool
        assert await all_steps(log, head) == []
        log.pool = own
