"""Text that is tied to a number is understood, asked about, or raises a doubt."""

import pytest

from tests.support.data import railcst
from tests.support.reading import figures, read, refusal, values

WIDE = "State,Year,Passengers killed"
NETWORKS = "State,Year,Owner,Passengers killed\nQM,2023,North,1\nQM,2023,South,1\n"


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (f"{WIDE},Quarter\nQM,2023,1,1\n", "'Quarter' sorts the rows"),
        (f"{WIDE},Line category\nQM,2023,1,high speed\n", "'Line category' sorts the rows"),
        (f"{WIDE},Visitors killed\nQM,2023,1,2\n", "may be a part of one of our figures"),
        (f"{WIDE},Visitantes fallecidos\nQM,2023,1,2\n", "may be a part of one of our figures"),
        (f"{WIDE},Months covered\nQM,2022,1,12\nQM,2023,1,7\n", "'Months covered' sorts the rows"),
        (f"{WIDE},Remarks\nQM,2023,1,including suicides\n", "suicides"),
        (f"{WIDE}\nQM,2023*,1\n* Until 30 September.\n", "September"),
        (f"{WIDE}\nQM,2023,-\n- = see annex\n", "legend"),
        ("State,Year,Passenger-km,Remarks\nQM,2023,9950500,in thousands\n", "names a scale"),
        ("QM,2022,2023\nPassengers killed,1,2\nXyzzy,3,4\n", "\nXyzzy,,,3 / 4"),
        ("QM,2023\nTrain-km,9950500\nin thousands\n", "names a scale"),
        ("QM,2023\nin thousands\n\nTrain-km,9950500\n", "no row of headings"),
        ("QM,2023\nAccidents,3\nin thousands\n\nTrain-km,9950500\n", "names a scale"),
        ("State,QM\nYear,2023\nPeriod,January to June\nAccidents,3\n", "January to June"),
        ("State,Year,Accidents\nCorsica (FR),2023,3\n", "unknown state"),
        ("Seriously injured and\nkilled\nQM,2022,2023\nPassengers,1,2\n", "\nPassengers,,,1 / 2"),
        (NETWORKS, "differ under 'Owner'"),
    ],
)
def test_what_may_change_a_figure_is_asked_about(table, cause):
    assert cause in refusal(table)


@pytest.mark.parametrize(
    ("table", "cells"),
    [
        (f"{WIDE},Remarks\nQM,2022,1,\nQM,2023,1,north only\n", ["", "D3"]),
        (f"{WIDE}\nQM,2022,1\nQM,2023*,1\n* north only\n", ["", "A4"]),
        (f"{WIDE} (1)\nQM,2022,1\nQM,2023,1\n(1) north only\n", ["A4", "A4"]),
        (f"{WIDE},Months covered\nQM,2023,1,12\n", [""]),
        (f"{WIDE}\nQM,2023,1¹\n1 Ohne Suizide\n", [""]),
        (f"Safety\n{WIDE},Contact\nQM,2023,1,the clerk\nSource: the authority\n", [""]),
    ],
)
def test_other_text_raises_a_doubt_that_points_to_its_cell(table, cells):
    assert [entry.unread for (entry,) in read(table).returns.values()] == cells


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Passengers killed in tunnels", "A1"),
        ("Solo rete regionale", "A1"),
        ("Cumulative since 2019", "A1"),
        ("Zonder rangeerterreinen", "A1"),
        ("Main lines only (train-km in millions)", "A1"),
        ("Passengers killed on the national network in 2023", ""),
        ("Fatalities in railway accidents (excluding suicides)", ""),
        ("Annual report on safety - for official use only", ""),
    ],
)
def test_a_title_raises_a_doubt_only_if_it_may_narrow_its_table(title, cell):
    ((entry,),) = read(f"{title}\n{WIDE}\nQM,2023,1\n").returns.values()
    assert entry.unread == cell


def test_convert_prints_the_doubt_and_its_text(tmp_path):
    (tmp_path / "a.csv").write_text(f"{WIDE},Remarks\nQM,2023,1,north only\n")
    said = railcst("convert", tmp_path / "a.csv").stderr
    assert "did not understand; see D2" in said
    assert "D2: 'north only'" in said


def test_the_sender_s_answer_adds_up_columns_and_rows():
    assert figures(NETWORKS, columns={"Owner": "parts"}) == {"passengers_killed": 2}
    assert figures(NETWORKS, columns={"Owner": "skip"}) == {"passengers_killed": 1}
    columns = {"Visitors killed": "passengers_killed"}
    for table in (
        f"{WIDE},Visitors killed\nQM,2023,1,2\n",
        "QM,2023\nPassengers killed,1\nVisitors killed,2\n",
    ):
        assert figures(table, columns=columns) == {"passengers_killed": 3}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (f"{WIDE}\nQM,2023,–\n– = nil\n", {"passengers_killed": 0}),
        (f"{WIDE}\nQM,2023,1\nQM,2023,1\n", {"passengers_killed": 1}),
        (f"{WIDE}\nQM,2022,1\n,2023,2\n", {"passengers_killed": 2}),
        (
            f"{WIDE},Train-km,Track-km\n,,number,km,km\nQM,2023,1,5000,70\n",
            {"passengers_killed": 1, "train_km": 5000, "track_km": 70},
        ),
        (
            "QM\nTrain-km (million),2022,2023\nTotal,7,8\nPassengers,5,6\n",
            {"train_km": 8_000_000, "passenger_train_km": 6_000_000},
        ),
        ("QM\nIndicator;2022;20231)\nAccidents;2;3\n1) Revised.\n", {"accidents": 3}),
        ("State,QM\nYear,2023\nContact person,the clerk\nAccidents,3\n", {"accidents": 3}),
        ("Year,2023\nState,QM\nContact person,the clerk\nAccidents,3\n", {"accidents": 3}),
        ("|State|Year|Train-km|\n|--|--|--|\n|||million|\n|QM|2023|7|\n", {"train_km": 7_000_000}),
        (
            "State,Year,Train-km,Track-km\n-,-,million,km\nQM,2023,7,70\n",
            {"train_km": 7_000_000, "track_km": 70},
        ),
        (
            "Fatalities by category of person\nQM,2022,2023\nPassengers,1,2\nEmployees,0,3\n",
            {"passengers_killed": 2, "employees_killed": 3},
        ),
        ("Member State:,QM\nReporting year:,2023\nAccidents,3\n", {"accidents": 3}),
    ],
)
def test_layouts_that_need_no_answer(table, expected):
    assert {
        key[2]: value for key, value in values(read(table)).items() if key[1] == 2023
    } == expected


def test_an_error_in_markdown_names_the_line_of_the_file():
    assert "row 4, column C" in refusal(
        "|State|Year|Accidents|\n|--|--|--|\n|QM|2022|1|\n|QM|2023|q1z|"
    )
