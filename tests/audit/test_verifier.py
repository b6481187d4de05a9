"""The verifier that shares no code with the product."""

import ast
import gzip
import json
import random
import sys
from base64 import b64encode
from contextlib import suppress
from fractions import Fraction

import pytest

from railcst.audit.checkpoints import Signer
from railcst.audit.merkle import Tree, leaf_hash
from railcst.audit.records import from_database, seal_of
from railcst.audit.replay import replay
from railcst.eventlog.log import sha256
from railcst.method import _steps
from railcst_cli.wiring import DECIDERS
from tests.sequences.office import Office, TurnedAwayError
from tests.support.data import FROZEN, accident
from tests.support.exports import key_of, lines_of, write_export
from tests.support.random_steps import RandomSteps, World
from tests.support.scenario import CASE
from tests.support.verifier import VERIFIER, run_verifier


def test_it_imports_only_the_standard_library_and_cryptography():
    nodes = list(ast.walk(ast.parse(VERIFIER.read_text())))
    names = [name.name for n in nodes if isinstance(n, ast.Import) for name in n.names]
    names += [n.module for n in nodes if isinstance(n, ast.ImportFrom)]
    assert {name.split(".")[0] for name in names} - sys.stdlib_module_names == {"cryptography"}


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.name)
def test_it_agrees_with_the_frozen_logs(file):
    run_verifier(file, key_of(lines_of(gzip.decompress(file.read_bytes()))))


def test_it_refuses_what_is_changed_unsigned_or_signed_by_another(frozen, tmp_path):
    lines = lines_of(frozen.read_bytes())
    changed = [
        json.loads(json.dumps(each).replace("Plan accepted", "Plan rejected")) for each in lines
    ]
    for broken in (changed, lines[:-1], lines[1:], []):
        run_verifier(write_export(tmp_path / "log", broken), key_of(lines), expect=1)
    run_verifier(frozen, str(Signer.generate().public), expect=1)


async def test_a_wrong_step_2_passes_its_own_replay_and_is_caught(office, monkeypatch, tmp_path):
    async def files():
        for name, path in (
            ("export", "/export"),
            ("bundle", "/assessments/2026/QO/employees/bundle"),
        ):
            (tmp_path / name).write_bytes((await office.call("agency", "GET", path)).content)
            yield tmp_path / name, (await office.get("/checkpoint"))["public_key"]

    monkeypatch.setattr(_steps, "TOLERANCE", Fraction(12))
    await office.load_example(2026)
    assert not (await replay(from_database(office.log.pool), DECIDERS))[0].problems
    async for file, key in files():
        said = run_verifier(file, key, expect=1)
        assert "QO" in said and "employees" in said and "probable_deterioration" in said


async def test_it_checks_each_kind_of_bundle(office, tmp_path):
    await office.load_example(2026)
    for path in ("/assessments/2026/QN/passengers", f"/cases/{CASE}", "/assessments/2026"):
        bundle = await office.get(f"{path}/bundle")
        (file := tmp_path / "bundle").write_text(json.dumps(bundle))
        run_verifier(file, bundle["public_key"])
        bundle["events"][0]["event"] += " "
        file.write_text(json.dumps(bundle))
        run_verifier(file, bundle["public_key"], expect=1)


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_random_histories(seed, tmp_path):
    office, world = Office(), World()
    steps = RandomSteps(random.Random(seed), world)
    for number in range(60):
        wish = world.beginning()[number] if number < 2 else steps.next(office.ledger)
        with suppress(TurnedAwayError):  # The portal would not have stored it.
            request, answer = office.take(wish)
            if not answer.refusal:
                steps.accepted.append((wish.who, request.id))
    lines, leaves, signer = [], [], Signer.generate()
    for position, event in enumerate(office.spool.ids.values(), 1):
        for file in getattr(event.data, "files", ()):
            content = office.spool[file.sha256]
            lines.append({"file": sha256(content), "base64": b64encode(content).decode()})
        leaves.append(leaf := leaf_hash(event.body))
        hashes = {"leaf": leaf.hex(), "seal": seal_of(position, leaf).hex()}
        lines.append({"position": position, "event": event.body.decode(), **hashes})
    note = signer.sign(len(leaves), Tree(leaves).root()).note
    lines.append({"checkpoint": note, "size": len(leaves), "public_key": str(signer.public)})
    run_verifier(write_export(tmp_path / "log", lines), str(signer.public))


async def test_it_covers_the_states_that_an_edition_covers(office, tmp_path):
    async def published():
        await office.do("agency", "/assessments/publish", year=2026, provisional=True, reason="New")
        return {each["state"] for each in (await office.get("/assessments/2026"))["results"]}

    await office.load_example()
    new = {"name": "example", "unit": "2", "value": "1e-8", "reason": "A new member"}
    first = await office.do("commission", "/targets/amend", **new, state="QZ", applies_from=2026)
    await office.do("commission", "/targets/amend", **new, state="QY", applies_from=2030)
    returned = await office.submit("state,year,accidents\nQX,2024,5\n")
    await office.submit("state,year,accidents\nQW,2024,5\n")
    await office.submit("state,year,accidents\nQW,2024,\n")
    await office.submit(accident("QV", "2024-01-01", employees_killed=1))
    before = await published()
    assert before >= {"QW", "QX", "QY", "QZ"} and "QV" not in before
    for who, step in (("commission", first), ("agency", returned)):
        await office.do(who, "/retractions", request=step["id"], reason="A slip")
    assert before - await published() == {"QX", "QZ"}
    (file := tmp_path / "log").write_bytes((await office.call("agency", "GET", "/export")).content)
    run_verifier(file, (await office.get("/checkpoint"))["public_key"])
