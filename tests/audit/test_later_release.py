"""A later release words its messages differently, and reads files differently."""

import gzip
import re
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from railcst import file_reading
from railcst.audit.records import from_database, from_file
from railcst.audit.recovery import restore
from railcst.audit.replay import replay
from railcst.events.file_readings import FilesRead, ReadingKept
from railcst.events.returns import ReturnRevised, Submit
from railcst.formats import InputError, Remark, read_files
from railcst.formats.version import READER_VERSION
from railcst.text import catalogue
from railcst_cli.main import app
from railcst_cli.wiring import DECIDERS
from tests.support.data import FROZEN
from tests.support.stack import Stack, pumping

READINGS = next(each for each in FROZEN if "2-readings" in each.name)
WHY = {"reason": "Wrong file"}


def reword(patch):
    entry = catalogue.entry

    def other(template):
        if not isinstance(template, str):
            return {form: other(each) for form, each in template.items()}
        return "« " + re.sub(r"\{.*?\}|\w+", lambda m: m[0] if "{" in m[0] else "bla", template)

    patch.setattr(catalogue, "entry", lambda code: other(entry(code)))


def learns_a_column(files, options, kinds):
    columns = {"Streckenbestand": "track_km", **options.columns}
    return read_files(files, replace(options, columns=columns), kinds)


def misreads_all(files, options, kinds):
    found = read_files(files, options, kinds)
    for key, entries in found.returns.items():
        found.returns[key] = tuple(replace(e, value=(e.value or 0) + 1) for e in entries[-2:])
    found.accidents = found.accidents[1:]
    found.target_sets = [replace(each, targets=each.targets[1:]) for each in found.target_sets]
    return found


def refuses_all(files, options, kinds):
    raise InputError([Remark(files[0].name, "", "no")])


def swap_reader(patch, reader, version=READER_VERSION + 1):
    patch.setattr(file_reading, "read_files", reader)
    patch.setattr(file_reading, "is_light", lambda _: True)
    for module in ("file_reading", "deciding.turn", "audit._steps", "audit._rereading"):
        patch.setattr(f"railcst.{module}.READER_VERSION", version)


@pytest.fixture(params=[None, learns_a_column, misreads_all, refuses_all])
def later_release(request, monkeypatch):
    if request.param:
        swap_reader(monkeypatch, request.param)
    else:
        reword(monkeypatch)
    return request.param


def unpacked(file, folder):
    (path := folder / "log").write_bytes(gzip.decompress(file.read_bytes()))
    return path


async def figures(stack):
    held = (await stack.ledger()).all(ReturnRevised)
    return {(*e.data.path, f.entry.key): f for e in held for f in e.data.figures}


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.name)
async def test_every_frozen_log_replays(later_release, file, tmp_path):
    found, _ = await replay(from_file(unpacked(file, tmp_path)), DECIDERS)
    assert found.problems == []
    if later_release in (misreads_all, refuses_all):
        assert found.files_read_differently >= 3


async def test_a_retraction_moves_only_its_own_figures(later_release, context, tmp_path):
    count = await restore(
        context.log, from_file(unpacked(READINGS, tmp_path)), DECIDERS, context.clock
    )
    assert await context.log.head() == count
    async with Stack.open(context) as office, pumping(context):
        steps = {each.position: each.id for each in await office.events(Submit)}
        for position, years in ((55, [2017]), (43, [2019]), (103, [2023]), (128, [2022, 2023])):
            before = await figures(office)
            receipt = await office.do("agency", "/retractions", request=steps[position], **WHY)
            after = await figures(office)
            moved = [key for key in before | after if before.get(key) != after.get(key)]
            assert {before[key].submission for key in moved} == {steps[position]}
            assert [int(each["stream"][-4:]) for each in receipt["changes"]] == years
        assert (await replay(from_database(context.log.pool), DECIDERS))[0].problems == []


async def test_what_an_old_step_sent_again_is_recovered_once(context, tmp_path, monkeypatch):
    await restore(context.log, from_file(unpacked(READINGS, tmp_path)), DECIDERS, context.clock)
    async with Stack.open(context) as office, pumping(context):
        steps = {each.position: each.id for each in await office.events(Submit)}
        await office.do("agency", "/retractions", request=steps[81], **WHY)
        (filed,) = (await office.ledger()).data(ReturnRevised, "QS", 2021).figures
        assert (filed.entry.value, filed.submission) == (11, steps[85])
        assert steps[85] in {each.data.request for each in await office.events(ReadingKept)}
    swap_reader(monkeypatch, refuses_all)
    found, _ = await replay(from_database(context.log.pool), DECIDERS)
    assert found.problems == []


async def test_a_later_reader_is_a_note_that_names_the_figure(office, monkeypatch):
    table = "state,year,accidents,Streckenbestand\nQR,2020,7,5090\n"
    await office.submit(table)
    await office.refused(
        422, "agency", "/submissions", {"r.csv": "state,year,Streckenbestand\nQR,2019,5"}
    )
    swap_reader(monkeypatch, learns_a_column)
    found, _ = await replay(from_database(office.log.pool), DECIDERS)
    assert (found.problems, found.files_read_differently) == ([], 2)
    assert "QR 2020 track_km from nothing to 5090" in found.notes[0]
    found, _ = await replay(from_database(office.log.pool), DECIDERS, strict=True)
    assert found.count == 2
    swap_reader(monkeypatch, learns_a_column, READER_VERSION)
    found, _ = await replay(from_database(office.log.pool), DECIDERS)
    assert (found.count, found.files_read_differently) == (2, 0)


@pytest.mark.parametrize(
    ("version", "expected"),
    [
        (READER_VERSION, "QR 2020 track_km from 901 to 900"),
        (READER_VERSION - 1, "a reader that this release does not know"),
        (READER_VERSION + 1, "a reader that this release does not know"),
    ],
)
async def test_a_forged_figure_fails_replay(office, monkeypatch, version, expected):
    with monkeypatch.context() as patch:
        swap_reader(patch, misreads_all, version)
        await office.submit("state,year,accidents,track_km\nQR,2020,7,900\n")
    found, _ = await replay(from_database(office.log.pool), DECIDERS)
    assert expected in str(found.problems)


async def test_a_step_whose_reading_is_left_out_fails_replay(office, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("railcst.deciding.Turn._record_reading", lambda *_: None)
        await office.submit("state,year,accidents\nQR,2020,7\n")
    found, _ = await replay(from_database(office.log.pool), DECIDERS)
    assert "what was read from its files is not recorded" in str(found.problems)


async def test_an_approval_takes_what_was_read_when_the_step_was_sent(office, monkeypatch):
    await office.load_example(2026)
    await office.do("agency", "/rules", approve_corrections=True, reason="Four eyes")
    table = {"r.csv": "state,year,accidents,track_km\nQO,2024,80,900\n"}
    waiting = await office.waiting("QO", "/submissions", table)
    swap_reader(monkeypatch, misreads_all)
    assert (await office.get(f"/requests/{waiting['id']}"))["effects"] == waiting["effects"]
    await office.do("agency", "/approvals/approve", request=waiting["id"])
    *_, waited, approved = await office.events(FilesRead)
    assert (approved.data.contents, approved.data.reader) == (waited.data.contents, READER_VERSION)
    held = {
        key[2][0]: f.entry.value
        for key, f in (await figures(office)).items()
        if key[:2] == ("QO", 2024)
    }
    assert (held["accidents"], held["track_km"]) == (80, 900)
    assert (await replay(from_database(office.log.pool), DECIDERS))[0].problems == []


def test_the_verdict_counts_such_files_and_strict_fails_on_them(tmp_path, monkeypatch):
    swap_reader(monkeypatch, learns_a_column)
    words = ["audit", "replay", "--log", str(unpacked(READINGS, tmp_path))]
    plain, strict = (CliRunner().invoke(app, [*words, *more]) for more in ([], ["--strict"]))
    assert (plain.exit_code, strict.exit_code) == (0, 1)
    count = re.search(r"OK: .* reads differently: (\d+);", plain.stdout)[1]
    assert f"FAILED: {count} found" in strict.stdout
