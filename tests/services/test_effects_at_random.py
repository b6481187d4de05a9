"""For random steps of every kind: dry run = receipt = what the services really did."""

import random

import pytest

from railcst.events import STEPS
from railcst.events.assessments import AccidentRequestChanged, DraftAssessed
from railcst.events.cases import CaseChanged
from railcst.events.returns import ReturnRevised
from railcst.method.exact import exact_text
from tests.support.random_steps import RandomSteps, Wish, World

STORED = "SELECT (SELECT count(*) FROM events), (SELECT count(*) FROM files)"
SAID = ("status", "detail", "notes", "doubts", "changes", "effects")
SURE_EFFECTS = (
    Wish("agency", "/assessments/publish", {"year": 2026, "provisional": True}),
    Wish("agency", "/submissions", files={"r.csv": "state,year,accidents\nQN,2020,77\n"}),
)
"""They open a case and overwrite a figure, whatever the seed then brings."""


def settled(ledger):
    """Read straight from the log, with none of the code that works effects out."""
    return {
        "figures": {
            (e.data.state, e.data.year, f.entry.figure): exact_text(f.entry.value)
            for e in ledger.all(ReturnRevised)
            for f in e.data.figures
        },
        "outcomes": {
            (r.year, r.state, r.category): r.outcome
            for e in ledger.all(DraftAssessed)
            for r in e.data.results
        },
        "requests": {
            (e.data.year, e.data.state): "open"
            for e in ledger.all(AccidentRequestChanged)
            if e.data.status == "open"
        },
        "cases": {(e.data.case.id,): e.version for e in ledger.all(CaseChanged)},
    }


def difference(before, after):
    moved = {
        part: {
            key: (before[part].get(key), after[part].get(key))
            for key in before[part] | after[part]
            if before[part].get(key) != after[part].get(key)
        }
        for part in before
    }
    overwritten = {key: move for key, move in moved["figures"].items() if move[0] is not None}
    return moved | {"figures": overwritten, "cases": set(moved["cases"])}


def as_difference(effects):
    def by(part, *names):
        return {tuple(e[n] for n in names): (e["before"], e["after"]) for e in effects[part]}

    return {
        "figures": by("figures", "state", "year", "figure"),
        "outcomes": by("outcomes", "year", "state", "category"),
        "requests": {
            key: tuple(status if status == "open" else None for status in move)
            for key, move in by("requests", "year", "state").items()
        },
        "cases": set(by("cases", "id")),
    }


def test_the_random_steps_are_of_every_kind():
    assert RandomSteps(random.Random(), World()).kinds.keys() == STEPS.keys() - {
        "/approvals/send-back"
    }


@pytest.mark.parametrize("seed", range(2))
async def test_a_dry_run_says_what_the_step_then_does(office, seed):
    chance, world, receipts = random.Random(seed), World(), []
    steps = RandomSteps(chance, world)
    # Each kind once in the order of the procedure, where most are accepted, then at random.
    for path in (*world.beginning(), *SURE_EFFECTS, *steps.kinds, *[None] * 25):
        ledger = await office.ledger()
        wish = steps.next(ledger, path) if path is None or isinstance(path, str) else path
        await office.token(wish.who)
        asked, stored = (wish.who, wish.path, wish.files), await office.log.pool.fetchrow(STORED)
        tried = await office.post(*asked, query={"dry_run": True}, **wish.step)
        assert await office.log.pool.fetchrow(STORED) == stored
        taken = await office.post(*asked, **wish.step)
        await office.settle()
        assert tried.status_code == taken.status_code, (wish, tried.text, taken.text)
        done = difference(settled(ledger), settled(await office.ledger()))
        if taken.is_error:
            assert tried.json()["detail"] == taken.json()["detail"], wish
            assert not any(done.values())
            continue
        tried, taken = tried.json(), taken.json()
        assert [tried[name] for name in SAID] == [taken[name] for name in SAID], wish
        assert as_difference(taken["effects"]) == done, wish
        receipts.append((wish.who, taken))
        steps.accepted.append((wish.who, taken["id"]))
    for who, taken in receipts:
        assert (
            await office.get(f"/requests/{taken['id']}", who) | {"retracted": None, "erased": []}
            == taken
        )
    for part in ("figures", "outcomes", "requests", "cases"):
        assert any(taken["effects"][part] for _, taken in receipts)
