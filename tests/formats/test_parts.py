"""Rows that add up to one figure, and footnotes on a target."""

import pytest

from railcst.formats import TARGETS, File, SetDetails, TargetOptions, read_files
from tests.support.reading import read, refusal, values

HEAD = "State,Year,Region,Passengers killed\n"
PARTS = {"columns": {"Region": "parts"}}


def table(**regions):
    return HEAD + "".join(f"QM,2023,{name.replace('_', ' ')},{n}\n" for name, n in regions.items())


@pytest.mark.parametrize("total", ["Total", "All_regions", "Insgesamt"])
def test_a_total_is_not_added_to_its_parts(total):
    found = read(table(North=1, South=2, **{total: 3}), **PARTS)
    assert values(found) == {("QM", 2023, "passengers_killed"): 3}
    assert "add up to 3" in refusal(table(North=1, South=2, **{total: 5}), **PARTS)


@pytest.mark.parametrize(("regions", "cell"), [({"North": 1}, "C2"), ({"North": 1, "East": 0}, "")])
def test_a_single_part_raises_a_doubt(regions, cell):
    ((entry,),) = read(table(**regions), **PARTS).returns.values()
    assert (entry.value, entry.unread) == (1, cell)


def test_a_target_keeps_its_footnote():
    text = "Member State;NRV 2 (x E-09)\nQM;24,6\nQN;16,5 (1)\n(1) Applies from 2024 only.;\n"
    options = TargetOptions(details=SetDetails("third", "2014-2019", 2022))
    (found,) = read_files([File("t", text.encode())], options, [TARGETS]).target_sets
    assert [each.source for each in found.targets] == ["", "(1) Applies from 2024 only."]
