"""Reading bytes as the product does, with the result in a form that is easy to compare."""

import random

import pytest

from railcst.formats import (
    ACCIDENTS,
    RETURNS,
    TARGETS,
    File,
    InputError,
    ReadOptions,
    counted,
    read_files,
)
from railcst.method import Source

KINDS = (RETURNS, ACCIDENTS, TARGETS)


def read(*contents, **options):
    files = [File(f"f{i}", c.encode() if isinstance(c, str) else c) for i, c in enumerate(contents)]
    return read_files(files, ReadOptions(**options), KINDS)


def meaning(contents):
    returns = {
        key: counted(*key, entries, Source.CSI)[0] for key, entries in contents.returns.items()
    }
    return returns, [(row.state, row.accident) for row in contents.accidents], contents.target_sets


def figures(*contents, **options):
    (only,) = meaning(read(*contents, **options))[0].values()
    return only


def values(contents):
    return {
        (state, year, entry.figure): entry.value
        for (state, year), entries in contents.returns.items()
        for entry in entries
        if entry.value is not None
    }


def refusal(*contents, **options):
    with pytest.raises(InputError) as caught:
        read(*contents, **options)
    return str(caught.value)


def assert_survives_damage(content, seed, rounds=80):
    chance, refused = random.Random(seed), 0
    bits = [
        b"",
        b"\0",
        b'"',
        b",",
        b"\n",
        b"-",
        b"e999",
        b"\xff",
        b"{",
        b"[]",
        b"null",
        b"9" * 50,
        b"\\",
        b":",
    ]
    for _ in range(rounds):
        at = chance.randrange(len(content))
        end = chance.choice([at, at + 1, at + 9, len(content)])
        try:
            read(content[:at] + chance.choice(bits) + content[end:])
        except InputError as error:
            refused += 1
            assert all(problem.file == "f0" and problem.cause for problem in error.problems)
    assert refused
