"""The reader gives the true figures or a refusal with its cause, and never other figures."""

import random
from collections import Counter

import pytest

from railcst.formats import InputError
from tests.support.layouts import HEADINGS, Layout
from tests.support.reading import read, values

WORDS = (
    *("suicides", "freight", "tram", "target", "rate", "per", "%", "minor", "slightly", "not"),
    *("excluding", "forecast", "change", "2019", "near", "misses", "dangerous", "night", "miles"),
    *("killed", "passengers", "accidents", "million", "others", "xyzzy", "ohne", "sauf", "light"),
)


@pytest.mark.parametrize("start", range(0, 1000, 250))
def test_a_table_in_any_layout_gives_its_true_figures_or_is_asked_about(start):
    outcomes = Counter()
    for seed in range(start, start + 250):
        layout = Layout(random.Random(seed))
        true = {key: value for key, value in layout.truth.items() if value is not None}
        try:
            assert values(read(layout.content(), **layout.options)) == true, seed
            outcomes["read"] += 1
        except InputError as error:
            assert "ambiguous" in str(error) or "--columns" in str(error), (seed, str(error))
    assert outcomes["read"] > 200


@pytest.mark.parametrize("figure", HEADINGS)
def test_a_heading_with_one_more_word_never_keeps_its_meaning_silently(figure):
    chance = random.Random(figure)
    for heading in HEADINGS[figure]:
        for word in WORDS:
            parts = heading.split()
            parts.insert(chance.randint(0, len(parts)), chance.choice([word, f"({word})"]))
            longer, above = " ".join(parts), f";;;{word}\n"
            for top, cell in (("", longer), (above, heading)):
                table = f"{top}State;Year;Level crossings;{cell}\nQM;2020;5;7\n"
                try:
                    found = values(read(table))
                except InputError:
                    continue
                says_it_again = (
                    word.rstrip("s") in f"{figure} {'accident' * ('accident' in figure)}"
                )
                assert found.get(("QM", 2020, figure)) != 7 or says_it_again, (top, cell)
