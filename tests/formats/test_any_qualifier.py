"""No word or mark on a table changes a number silently, and plain tables need no answer."""

import random

import pytest

from railcst.formats import InputError
from tests.support.qualifiers import (
    HARMLESS,
    TELLING,
    Qualified,
    column_of_unknown_words,
    part_under_an_unknown_name,
)
from tests.support.reading import read, values

SEEDS = range(40)


def tables(qualify):
    for seed in SEEDS:
        table = Qualified(random.Random(f"{qualify.__name__} {seed}"))
        qualify(table)
        yield seed, table, table.content()


def decimal_of(table):
    return {".": "point", ",": "comma"}[table.decimal]


@pytest.mark.parametrize("qualify", HARMLESS)
def test_a_plain_table_is_read_in_every_format(qualify):
    for seed, table, content in tables(qualify):
        assert values(read(content, decimal=decimal_of(table))) == table.truth, seed


@pytest.mark.parametrize("qualify", TELLING)
def test_a_qualified_table_is_read_rightly_or_asked_about(qualify):
    for seed, table, content in tables(qualify):
        try:
            assert values(read(content, decimal=decimal_of(table))) == table.truth, seed
        except InputError as error:
            assert "no header row" not in str(error), seed


def test_an_unknown_part_is_added_once_the_sender_has_explained_it():
    for seed, table, content in tables(part_under_an_unknown_name):
        contents = read(content, decimal=decimal_of(table), columns=table.answer)
        assert values(contents) == table.truth, seed


def test_unknown_words_in_a_row_raise_a_doubt_on_each_of_its_figures():
    for seed, table, content in tables(column_of_unknown_words):
        contents = read(content, decimal=decimal_of(table))
        assert values(contents) == table.truth, seed
        assert all(entry.unread for each in contents.returns.values() for entry in each), seed
