"""What is declared of a figure is what the reader knows of it."""

import pytest

from railcst.method.figures import DECLARED, FIGURES
from tests.support.reading import figures


@pytest.mark.parametrize("figure", DECLARED, ids=FIGURES)
def test_each_declared_heading_names_its_figure(figure):
    for heading in (figure.name, figure.name.replace("_", ""), *figure.headings):
        assert figures(f'state,year,"{heading}"\nQM,2020,7\n') == {figure.name: 7}


def test_a_part_has_a_declared_whole_in_the_same_unit():
    by_name = {each.name: each for each in DECLARED}
    assert len(by_name) == len(DECLARED)
    for part in (each for each in DECLARED if each.part_of):
        assert by_name[part.part_of].is_count == part.is_count
