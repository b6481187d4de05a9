"""The reader speaks in codes, and its words decide nothing."""

import pickle
from pathlib import Path

import pytest

from railcst.formats import InputError
from railcst.text import catalogue, code_of
from tests.support.reading import read

SAMPLES = sorted(Path(__file__).with_name("samples").iterdir())


def outcome(content):
    """All but the words, as it comes back from a worker."""
    try:
        found = pickle.loads(pickle.dumps(read(content)))
    except InputError as error:
        remarks, data, skipped = pickle.loads(pickle.dumps(error)).problems, None, []
    else:
        remarks, data, skipped = found.notes, (found.returns, found.accidents), found.skipped
    said = [(each.code, each.where, each.parameters) for each in remarks]
    return data, said + [(code_of(each.reason), each.cell, {}) for each in skipped]


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_each_remark_has_a_code_and_rewording_changes_nothing_else(path, monkeypatch):
    data, said = outcome(path.read_bytes())
    assert all(code.startswith("formats.") for code, _, _ in said)

    monkeypatch.setattr(
        catalogue, "words", lambda code, parameters: str(hash(f"{code}{parameters}"))
    )
    assert outcome(path.read_bytes()) == (data, said)
