"""A database superuser against the auditor."""

import pytest

from railcst.audit.checkpoints import Checkpoint, PublicKey
from railcst.audit.notary import ForkError, Notary, read_journal
from railcst.audit.proofs import signed_head
from railcst.audit.records import from_database
from railcst.audit.verify import verify

UNLOCK = "SET LOCAL session_replication_role = replica;"
CHANGE = "UPDATE events SET body = set_byte(body, 3, 80) WHERE position = 40;"
REWRITE = """
    UPDATE events SET body = body || ' ' WHERE position = 40;
    UPDATE events SET leaf = sha256('\\x00'::bytea || body);
    UPDATE events SET seal = sha256(int8send(position) || leaf);"""
SWAP = """UPDATE events SET position = -position WHERE position IN (40, 41);
          UPDATE events SET position = 81 + position WHERE position < 0;"""
CUT = "DELETE FROM events WHERE position > 100; DELETE FROM checkpoints WHERE size > 100"


async def attack(restored, sql, keep=True):
    pool = restored.log.pool
    head = await signed_head(pool)
    keys, kept = [PublicKey.parse(head.public_key)], [Checkpoint.parse(head.checkpoint)] * keep
    assert not (await verify(from_database(pool), keys, kept)).count
    await pool.execute(UNLOCK + sql)
    return [str(each) for each in (await verify(from_database(pool), keys, kept)).problems]


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        (CHANGE, "event 40: its bytes were changed"),
        ("DELETE FROM events WHERE position = 40", "event 40: missing"),
        (SWAP, "event 40: it was moved here"),
        (CUT, "events 101 to"),
        ("UPDATE events SET stream = 'x' WHERE position = 40", "event 40: its id, stream"),
        ("UPDATE files SET content = content || ' '", "file "),
        ("DELETE FROM files", "event 1: its file 'returns.csv' is missing"),
        ("UPDATE checkpoints SET note = replace(note, 'railcst', 'Railcst')", "checkpoint "),
    ],
)
async def test_each_change_is_caught_and_located(restored, sql, expected):
    assert (await attack(restored, sql))[0].startswith(expected)


async def test_history_rewritten_with_fresh_hashes_is_located_between_two_checkpoints(restored):
    sizes = [row[0] for row in await restored.log.pool.fetch("SELECT size FROM checkpoints")]
    first, last = max(s for s in (0, *sizes) if s < 40) + 1, min(s for s in sizes if s >= 40)
    assert await attack(restored, REWRITE, keep=False) == [
        f"events {first} to {last}: not what was signed in checkpoint {last}"
    ]


@pytest.mark.parametrize("keep", [True, False])
async def test_signing_the_rewritten_history_with_another_key_does_not_help(
    restored, tmp_path, keep
):
    pool = restored.log.pool
    head = await signed_head(pool)
    await pool.execute(UNLOCK + REWRITE + "DELETE FROM checkpoints")
    await Notary(pool, tmp_path / "forged").sign()
    kept, keys = [Checkpoint.parse(head.checkpoint)] * keep, [PublicKey.parse(head.public_key)]
    (problem,) = (await verify(from_database(pool), keys, kept)).problems
    assert ("not what was signed" if keep else "not trusted") in problem.cause


@pytest.mark.parametrize("sql", [REWRITE + "DELETE FROM checkpoints", CUT])
async def test_the_journal_betrays_it_and_the_notary_signs_no_fork(restored, tmp_path, sql):
    pool, key_file = restored.log.pool, tmp_path / "key"
    await Notary(pool, key_file).sign()
    await pool.execute(UNLOCK + sql)
    assert (await verify(from_database(pool), kept=read_journal(key_file))).count == 1
    with pytest.raises(ForkError):
        await Notary(pool, key_file).sign()
