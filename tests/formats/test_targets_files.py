"""Files of NRVs and CSTs. All figures are made up."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from railcst.formats import TARGETS, File, InputError, SetDetails, TargetOptions, read_files
from tests.support.data import railcst

FOLDER = Path(__file__).with_name("targets")
RIGHT = json.loads((FOLDER / "right.json").read_text())
THIRD = SetDetails("third", "2014-2019", 2022)
OWN = "set;base_from;base_to;applies_from;state;unit;{}\nthird;2014;2019;2022;QO;2;{}\n"


def read(content, details=THIRD, **options):
    file = File("t", content if isinstance(content, bytes) else content.encode())
    (found,) = read_files([file], TargetOptions(details=details, **options), [TARGETS]).target_sets
    return {f"{t.state} {t.unit}": t.value for t in found.targets if t.value is not None}


def per_billion(text):
    pairs = (each.split("=") for each in text.split(", "))
    return {key: Fraction(value) / 10**9 for key, value in pairs}


@pytest.mark.parametrize("name", RIGHT)
def test_each_sample_is_read_right_or_refused_for_its_cause(name):
    content, case = (FOLDER / name).read_bytes(), RIGHT[name]
    if case["right"]:
        assert read(content) == {key: Fraction(value) for key, value in case["right"].items()}
    else:
        with pytest.raises(InputError, match=case["must_name"]):
            read(content)


@pytest.mark.parametrize(
    "value",
    ["9,4.10 -9", "9.4.10-9", "9,4 × 10⁻⁹", "9,4·10^-9", "9,4 x 10 – 9 (*)", "9,4E-09", "94*10-10"],
)
def test_a_value_may_carry_its_power_of_ten(value):
    assert read(OWN.format("value", value)) == per_billion("QO 2=9.4")
    assert read(f"Member State\tNRV 2\nQO\t{value}\n") == per_billion("QO 2=9.4")


@pytest.mark.parametrize(
    "scale", ["(× E-09)", "x E-09", "(x10-9)", "× 10⁻⁹", "1e-9", "per billion train-km"]
)
@pytest.mark.parametrize(
    "table",
    [
        "Member State;NRV 2 {}\nQO;9,4\n",
        "NRVs {}\nMember State;NRV 2\nQO;9,4\n",
        "Member State;NRV 2\n;{}\nQO;9,4\n",
        "Member State;NRV 2 (*)\nQO;9,4\n(*) {}\n",
        "Values {}\n" + OWN.format("value", "9,4"),
        OWN.format("value", "9,4") + "Note: {}\n",
        OWN.format("value {}", "9,4"),
        OWN.format("value\n;;;;;;{}", "9,4"),
    ],
)
def test_a_scale_is_applied_wherever_it_stands(table, scale):
    assert read(table.format(scale)) == per_billion("QO 2=9.4")


@pytest.mark.parametrize(
    ("table", "right"),
    [
        ("Member State;NRV 2 (× E-09)\nBelgium (BE) (1);9,4 (*)\nMalta (MT);n.a.\n", "BE 2=9.4"),
        ("1.2. NRVs for employees\nMember State;NRV (× E-09)\nQO;9,4\n", "QO 2=9.4"),
        ("NRVs x E-09\nState;1.1;2\nQO;18,5;9,4\nQN;n.a.;2\n", "QO 1.1=18.5, QO 2=9.4, QN 2=2"),
        ("x E-09\nUnit;QN;QO\nNRV 1.1;17,2;18,5\n", "QN 1.1=17.2, QO 1.1=18.5"),
        ("State;NRV (× E-09);\n;1.1;2\nQO;18,5;9,4\n", "QO 1.1=18.5, QO 2=9.4"),
        ("No;Member State;NRV 2 (× E-09)\n4;QO;9,4\n", "QO 2=9.4"),
        ("State;NRV (× E-09)\nEmployees\nQO;9,4\nOthers\nQO;7\n", "QO 2=9.4, QO 4=7"),
        ("QO\nUnit;NRV x E-09;CST x E-09;2021\n2;9,4;77,9;3,1\n", "QO 2=9.4, EU 2=77.9"),
        ("Member State;NRV 2 (× E-09)\nQoland (QO);9,4\nBelgum (BE);3\n", "QO 2=9.4, BE 2=3"),
        ("|State|NRV 2|NRV 6|\n|--|--|--|\n||× 10⁻⁹|× 10⁻⁶|\n|QO|9.4|0.3|\n", "QO 2=9.4, QO 6=300"),
        ("state;unit;value\nQO;2;9,4e-9\n", "QO 2=9.4"),
        ("Member State;NRV 2 (× E-09)\nQO;9,4.10 -9\n", "QO 2=9.4"),
        (
            "Member State\tNRV 2 (× E-09)\nQO\t9,4\n2. Values of CSTs\n"
            "Risk category\tCST value (× E-06)\tMeasurement units\n"
            "Passengers\tCST 1.1\t0,17\tNumber of passenger FWSIs / passenger train-km\n"
            "CST 1.2\t0,00165\tNumber of passenger FWSIs / passenger-km\n"
            "Level crossing users\tCST 3.2\tn.a.\tNumber of FWSIs\n",
            "QO 2=9.4, EU 1.1=170, EU 1.2=1.65",
        ),
    ],
)
def test_other_layouts_are_read(table, right):
    assert read(table) == per_billion(right)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Member State;NRV 2\nQO;9,4\n", "scale.*--confirm-unusual"),
        ("Member State;NRV 2 (× E-06)\nQO;9,4\n", "9400 FWSI per billion km"),
        ("Member State;NRV 2 (× E-09)\nQO;9,4e-9\n", "far outside"),
        ("Member State;NRV 2 (× E-09)\nQO;9,4.10-6\n", "another power of ten"),
        ("x E-06\nMember State;NRV 2 (× E-09)\nQO;9,4\n", "more than one scale"),
        ("x E-06\n" + OWN.format("value (1e-9)", "9,4"), "more than one scale"),
        ("In thousands\n" + OWN.format("value", "9,4e-9"), "names a scale"),
        ("Member State;NRV 2 (× 10⁹)\nQO;9,4\n", "names a scale"),
        ("NRVs for passengers\nMember State;NRV (× E-09)\nQO;9,4\n", "which unit"),
        ("Member State;NRV 2 (× E-09)\nQO;9,4\nBelgum;3,1\n", "Belgum"),
        ("Member State;NRV 2 (× E-09)\nQO;9,4\nQN;see below\n", "see below"),
        ("Member State;NRV 2 (× E-09)\nFrance (BE);9,4\n", "unknown state"),
        ("Member State;NRV 2 (× E-09)\nNorthern France (FR);9,4\n", "unknown state"),
        ("Member State,NRV 2 (× E-09)\nQO,9,4\n", "no heading"),
        ("Member State;NRV 2 (× E-09)\nQO;9,4\nQO;9,5\n", "a second, different value"),
        ("NRVs for employees x E-09\nState;Observed\nQO;9,4\n", "'Observed'"),
        (OWN.format("value", "9,4e-9").replace("third", "other"), "the file says"),
    ],
)
def test_what_is_in_doubt_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        read(table)


def test_the_sender_can_skip_a_column_and_confirm_a_value():
    table = "State;NRV 2 (× E-09);Rank\nQO;0;1\n"
    confirmed = replace(THIRD, confirm_unusual=True)
    assert read(table, confirmed, columns={"Rank": "skip"}) == {"QO 2": 0}


def test_convert_prints_a_table_that_needs_no_option():
    page = ("convert", "--targets", FOLDER / "journal-pasted.tsv")
    assert "--base-years" in railcst(*page, expect=2).stderr
    printed = railcst(*page, "--set", "third", "--base-years", "2014-2019", "--applies-from", 2022)
    assert "third,2014,2019,2022,QN,1.1," in printed.stdout
    assert read(printed.stdout, SetDetails()) == read(page[2].read_bytes())


def test_a_text_that_only_speaks_of_targets_is_refused():
    with pytest.raises(InputError) as raised:
        read("The national reference values (NRVs) will follow.\n")
    assert [each.code for each in raised.value.problems] == ["formats.no_targets_found"]
