"""The console's own words for messages, effects and numbers."""

import re
from fractions import Fraction

import pytest

from railcst.explain.words import number
from railcst.formats.errors import BadValueError
from railcst.text import catalogue, listing, quote, say
from railcst_portal.console.numbers import read_count, read_kilometres, read_rate, write_number
from railcst_portal.console.wording import effects_for_people, for_people
from railcst_portal.taking.effects.model import Effects, ValueEffect

# Of a file or a parameter that only the command and the API take.
NEVER_IN_THE_CONSOLE = {"portal.bad_as_of", "portal.as_of_past_the_end"}


def templates(entry):
    return [entry] if isinstance(entry, str) else list(entry.values())


def names(entry):
    return {name for each in templates(entry) for _, name, _ in catalogue.placeholders(each)}


def test_no_message_names_an_option_or_a_column_in_the_console():
    for code in set(catalogue.codes()) - NEVER_IN_THE_CONSOLE:
        for template in templates(catalogue.console_entry(code)):
            for text, name, style in catalogue.placeholders(template):
                assert not re.search(r"--[a-z]|[a-z]_[a-z]|\de-\d", text), code
                if name in ("figure", "case") and "unknown" not in code:
                    assert style, code


def test_the_console_s_words_need_no_other_parameters():
    for code, entry in catalogue.console_entries().items():
        assert names(entry) - {None} <= names(catalogue.entry(code)), code


def test_a_figure_is_written_plainly_and_quoted_text_stays():
    withdrawn = say("submission.withdrawn", figures=listing(["train_km", "total_killed"]))
    assert "train_km" in withdrawn and for_people(withdrawn).endswith("train-km, total killed")
    cause = say("formats.wrong_decimal_mark", text=quote("--source a_b"))
    shown = for_people(say("text.list", items=[cause]))
    assert "'--source a_b'" in shown and "--decimal" not in shown


def test_effects_show_rates_per_billion_km_and_rules_by_their_labels():
    values = [
        ValueEffect(name="set a, QO unit 2 from 2026", before="2.46000000000e-08", after="0"),
        ValueEffect(name="set a, adopted from", before=None, after="2022"),
        ValueEffect(name="approve_adoption", before="false", after="true"),
    ]
    assert effects_for_people(Effects(values=values), 5) == [
        "set a, Fictional state QO unit 2 from 2026, in FWSI per billion km: 24.6 → 0",
        "set a, adopted from: none → 2022",
        "A second person approves an adoption: No → Yes",
    ]


@pytest.mark.parametrize("text", ["0", "1270", "120500000", "275.125", "1234.567", "0.125"])
def test_a_number_is_read_as_a_hint_writes_it(text):
    assert read_kilometres(write_number(Fraction(text))) == Fraction(text)
    if text.isdigit():
        for space in (",", " ", "\u202f", ""):
            assert read_count(number(int(text)).replace(",", space)) == int(text)


@pytest.mark.parametrize("text", ["12.345", "1,27", "0,125", "1.27.000", "1 2", "-1", "2e-8"])
def test_a_number_that_could_be_misread_is_refused(text):
    for read in (read_count, read_kilometres):
        with pytest.raises(BadValueError):
            read(text)


def test_a_rate_is_typed_per_billion_km():
    assert Fraction(read_rate("24.6")) == Fraction("2.46e-8")
    for per_km in ("2.46e-8", "0.0000000246"):
        with pytest.raises(BadValueError):
            read_rate(per_km)
