"""What must hold after any run."""

from collections import Counter

from railcst.access import mails
from railcst.audit.notary import load_signer, read_journal
from railcst.audit.proofs import signed_head
from railcst.audit.records import from_database
from railcst.audit.replay import replay
from railcst.audit.verify import verify
from railcst.events import Request
from railcst.events.answers import Answered
from railcst.events.assessments import AccidentRequestChanged, DraftAssessed, Published
from railcst.events.cases import CaseChanged
from railcst.events.notices import Notice
from railcst.method import Source, assess
from railcst.runtime import progress
from railcst_cli.inputs import read_inputs
from railcst_cli.options import Reading
from railcst_cli.wiring import DECIDERS
from tests.support.data import EXAMPLE_FILES, table_of
from tests.support.mail_server import text_of
from tests.support.stack import eventually


def _of(events, kind):
    return [each for each in events if isinstance(each.data, kind)]


def _nothing_lost_or_doubled(events, users):
    stored = [(each.data.reason, each.id) for each in _of(events, Request)]
    doubled = [reason for reason, n in Counter(reason for reason, _ in stored).items() if n > 1]
    assert not doubled, f"stored twice: {doubled}"
    assert dict(stored) == users.acknowledged, "an acknowledged request is not in the log"
    answered = [each.data.request for each in _of(events, Answered) if not each.data.refusal]
    assert not (refused := [e.data.detail for e in _of(events, Answered) if e.data.refusal]), (
        refused
    )
    assert sorted(answered) == sorted(users.acknowledged.values()), "not each was accepted once"
    announced = _of(events, AccidentRequestChanged | Published | CaseChanged)
    notices = [each.cause for each in _of(events, Notice)]
    assert sorted(notices) == sorted(each.id for each in announced), "not each was announced once"


def _each_action_once(events):
    due, live = [], set()
    for edition in _of(events, Published):
        owing = {f"{v.state}-{v.year}-{v.category}" for v in edition.data.verdicts if v.action}
        owing = set() if edition.is_void else owing
        before = {case for case in live if f"-{edition.data.year}-" in case}
        due += [(case, "opened", edition.id) for case in owing - before]
        due += [(case, "withdrawn", edition.id) for case in before - owing]
        live = (live - before) | owing
    changes = [(e.data.case.id, e.data.change, e.cause) for e in _of(events, CaseChanged)]
    assert due and sorted(due) == sorted(c for c in changes if c[1] in ("opened", "withdrawn"))


async def _results_equal_calc(cluster, years):
    (returns := cluster.folder / "returns.csv").write_text(table_of([*cluster.users.rows.values()]))
    files = EXAMPLE_FILES["targets"], EXAMPLE_FILES["accidents"]
    evidence, log = (
        read_inputs([returns], Reading(), Source.CSI, *files).evidence,
        cluster.context.log,
    )
    for year in years:
        expected, (edition,) = (
            [r.verdict for r in assess(evidence, [year])],
            await log.latest(Published, year),
        )
        drafts = [r.verdict for e in await log.latest(DraftAssessed, year) for r in e.data.results]
        assert drafts == list(edition.data.verdicts) == expected, f"{year} differs from calc"


async def _no_mail_is_lost(cluster, events):
    pool = cluster.context.log.pool

    async def all_sent():
        is_written = await pool.fetchval("SELECT position FROM mail_cursor") >= len(events)
        return is_written and not await mails.count_unsent(pool)

    await eventually(all_sent, 120)
    # A mail may come twice, but then under one Message-ID.
    received = {each["Message-ID"]: (each["To"], text_of(each)) for each in cluster.mail.received}
    assert len(received) == await pool.fetchval("SELECT count(*) FROM mails")
    for case, count in Counter(each.data.case.id for each in _of(events, CaseChanged)).items():
        texts = (text for to, text in received.values() if to.startswith(case[:2]))
        assert sum(text.count(f"/cases/{case}\n") for text in texts) == count, f"mail on {case}"


async def check(cluster, years):
    log, key_file = cluster.context.log, cluster.context.settings.signing_key_file
    stuck = [each for each in await progress.parked(log.pool) if each.position]
    assert not stuck, f"parked: {stuck[0]}"
    events = await log.read(limit=10**7)
    _nothing_lost_or_doubled(events, cluster.users)
    _each_action_once(events)
    await _results_equal_calc(cluster, years)
    await signed_head(log.pool, len(events), 60)
    verified = await verify(
        from_database(log.pool), [load_signer(key_file).public], read_journal(key_file)
    )
    replayed, _ = await replay(from_database(log.pool), DECIDERS)
    assert not verified.problems + replayed.problems, [*verified.problems, *replayed.problems]
    notices = {each.id for each in _of(events, Notice)}
    await eventually(lambda: {each["id"] for each in cluster.healthy.received} == notices)
    await _no_mail_is_lost(cluster, events)
    return len(events)
