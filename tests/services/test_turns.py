"""A turn is decided with no lock, so the call that commits it must refuse what does not stand."""

import asyncio
from contextlib import contextmanager
from dataclasses import replace

import asyncpg
import pytest

from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst.deciding import Turn
from railcst.eventlog import END, EventLog
from railcst.eventlog.log import fetch_files
from railcst.events import decode
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.messaging.service import forever
from railcst.runtime import Runner, progress
from railcst.runtime.replica import Replica
from railcst_cli import wiring
from railcst_portal.taking.effects import rehearsing
from railcst_relay.cursor import Cursor, LogChangedError
from tests.support.stack import Stack, eventually, runners

TABLE = "state,year,accidents\nQM,{},{}\n"


@pytest.fixture
async def desk(context):
    """A portal, with no service at work."""
    async with Stack.open(context) as stack:
        await stack.token("agency")
        yield stack


async def send(desk, year=2020, accidents=5):
    await desk.post("agency", "/submissions", {"r": TABLE.format(year, accidents)}, wait=0)


@contextmanager
def statements():
    """All that this process sends to PostgreSQL meanwhile."""
    sent, execute = [], asyncpg.Connection._execute

    def counted(self, query, *arguments, **options):
        sent.append(query)
        return execute(self, query, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(asyncpg.Connection, "_execute", counted)
        yield sent


async def commits(context, replica, events, held=()):
    hashes = [file.sha256 for each in events for file in each.data.stored]
    files = await fetch_files(context.log.pool, hashes)
    turn = Turn(wiring.DECIDERS["intake"], replica.ledger.copy(), context.clock(), files)
    turn.handle(events)
    return await replica.commit(context.log.pool, turn, events, held, events[-1].position)


async def test_a_turn_does_not_stand_if_it_is_late_skips_an_event_or_saw_other_bytes(desk):
    context = desk.context
    await send(desk, 2020)
    await send(desk, 2021)
    one, other = Replica("intake", context.log), Replica("intake", context.log)
    first, second = await one.read(END)
    await other.read(END)
    size = await desk.size()
    assert not await commits(context, one, [second])
    assert not await commits(context, one, [replace_body(first)])
    assert await desk.size() == size
    assert await commits(context, one, [first])
    assert not await commits(context, other, [second])
    assert [each.position for each in await other.read(END)] == [second.position]
    assert await commits(context, other, [second])
    assert await other.read(END) == []


def replace_body(event):
    whole = decode(event.body, event.position)
    return replace(whole, body=whole.body + b" ")


async def test_an_event_that_is_freed_while_a_later_one_is_decided_is_not_lost(desk):
    context, replica = desk.context, Replica("intake", desk.log)
    await send(desk, 2020)
    await send(desk, 2021)
    first, second = await replica.read(END)
    await progress.park(desk.log.pool, "intake", "x", context.clock(), position=first.position)
    assert await commits(context, replica, [second])
    await progress.retry(desk.log.pool, (await progress.parked(desk.log.pool))[0].id)
    assert await runners(context)["intake"].catch_up(0) == 1
    assert len(await desk.events(ReturnRevised)) == 2


@pytest.mark.parametrize("is_forged", [False, True])
async def test_another_process_decides_on_a_message_only_if_the_log_announced_it(desk, is_forged):
    intake = runners(desk.context)["intake"]
    async with EventLog.open(desk.log.url) as elsewhere:
        indicators = Runner(wiring.DECIDERS["indicators"], elsewhere, desk.context.clock)
        await elsewhere.listener.mark().wait()
        await progress.move_on(elsewhere.pool, "indicators")
        await indicators.catch_up()
        await send(desk, accidents=5)
        await intake.catch_up()
        (revised,) = await desk.events(ReturnRevised)
        await eventually(lambda: elsewhere.recent.at(revised.position))
        body = revised.body.replace(b'"5"', b'"9"') if is_forged else revised.body
        assert is_forged == (body != revised.body)
        with statements() as sent:
            await indicators.receive({revised.position: body})
    assert len(sent) == (2 if is_forged else 1)
    (computed,) = await desk.events(IndicatorsComputed)
    assert computed.data.figures == {"accidents": 5}
    assert not (await replay(from_database(desk.log.pool), wiring.DECIDERS))[0].problems


async def test_a_forged_position_far_ahead_skips_nothing(desk):
    intake = runners(desk.context)["intake"]
    await intake.receive({END - 1: b"{}"})
    await send(desk)
    await intake.receive({await desk.log.head(): b""})
    assert len(await desk.events(ReturnRevised)) == 1


async def test_those_who_ask_for_the_tail_together_share_a_query_that_began_after_they_asked(desk):
    under_way = asyncio.create_task(desk.log.tail())
    await send(desk)
    with statements() as sent:
        tails = await asyncio.gather(*(desk.log.tail() for _ in range(20)))
    assert len(sent) <= 2
    assert {each.end for each in tails} == {await desk.log.head()}
    assert (await under_way).end < tails[0].end


async def test_one_relay_sends_at_a_time_and_the_next_goes_on_from_there(desk):
    sent_by_second = []

    async def second():
        async with Cursor.held(desk.log) as cursor:
            await cursor.save()
            sent_by_second.extend(await cursor.unsent())

    async with Cursor.held(desk.log) as cursor:
        standing_by = asyncio.create_task(second())
        await cursor.save()
        cursor.move_past((await cursor.unsent())[-1])
        await send(desk)
        assert not standing_by.done()
    await standing_by
    assert [each.position for each in sent_by_second] == [await desk.log.head()]


async def test_a_relay_sends_nothing_that_a_restore_has_marked_as_sent(desk):
    async with EventLog.open(desk.log.url) as log, Cursor.held(log) as cursor:
        await cursor.save()
        await log.pool.execute("UPDATE relay_cursor SET position = $1", await log.head())
        assert await cursor.unsent() == []
        with pytest.raises(LogChangedError):
            await cursor.save()


async def test_a_dry_run_its_confirmation_and_its_receipt_are_worked_out_once(office, monkeypatch):
    await office.load_example()
    await office.token("QO")
    worked, work = [], rehearsing._work
    monkeypatch.setattr(rehearsing, "_work", lambda *step: worked.append(step) or work(*step))
    files = {"r": "state,year,employees_killed\nQO,2024,0\n"}
    tried = await office.tried("QO", "/submissions", files)
    expected = {"expect_effects": tried["effects"]["digest"]}
    taken = await office.do("QO", "/submissions", files, query=expected)
    assert len(worked) == 1 and tried["effects"]["outcomes"]
    rehearsing._tried.clear()
    assert await office.get(f"/requests/{taken['id']}", "QO") == taken
    assert (taken["effects"], len(worked)) == (tried["effects"], 2)


async def test_a_job_whose_task_group_fails_is_started_again():
    faults = [ConnectionError()]

    async def part():
        await asyncio.sleep(0)
        if faults:
            raise faults.pop()

    async def job():
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(part())
        faults.append("ran to its end")

    await asyncio.create_task(forever(job, "relay", pause=0))
    assert faults == ["ran to its end"]


async def test_a_job_whose_clean_up_fails_still_stops_when_it_is_cancelled():
    starts = []

    async def job():
        starts.append(True)
        try:
            await asyncio.Event().wait()
        finally:
            if len(starts) == 1:
                raise ConnectionError

    task = asyncio.create_task(forever(job, "relay", pause=0))
    await eventually(lambda: starts)
    task.cancel()
    await eventually(lambda: task.done() or len(starts) > 1)
    assert task.cancelled()
