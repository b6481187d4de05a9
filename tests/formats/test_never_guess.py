"""What could mean two things is asked about, and every number is accounted for."""

import io

import openpyxl
import pytest

from railcst.formats import limits
from tests.support.reading import figures, read, refusal, values
from tests.support.saving import ods, xlsx


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Traffic in million km\nState,Year,Train-km\nQM,2020,5\n", "names a scale"),
        ("State,Year,Train-km*\nQM,2020,5\n* in thousands\n", "names a scale"),
        (",,million km,\nState,Year,Train-km,Track-km\nQM,2020,5,900\n", "may belong to it too"),
        ("State,Year,Train-km\n,,miles\nQM,2020,5\n", "unknown unit or word 'miles'"),
        ("State,Year,Train-km (million)\n,,thousand\nQM,2020,5\n", "contradict each other"),
        ("Suicides\nState,Year,Total killed\nQM,2020,5\n", "speaks of suicides"),
        ("Passengers\nState,Year,Total killed\nQM,2020,5\n", "may limit it to some persons"),
        ("State,Year,Collisions,Level crossings\nQM,2020,5,6\n", "accidents or crossings"),
        ("State,Year,Passengers killed\nQM,2020,1.000\n", "is ambiguous"),
        ("State,Year,Accidents\nQM,2020,1²3\n", "is not a number"),
        ("State,Year,Accidents\nSL,2020,\n", "Sierra Leone; is one of SI (Slovenia), SK"),
        ("State,Year,Accidents\nIR,2020,\n", "IE (Ireland)"),
        ("State,Year,Accidents\nQM (trams),2020,5\n", "unknown state"),
        ("Year,Accidents\n2020,5\n", "It gives no state"),
        ("Report 2024\nState,Accidents\nQM,5\n", "It gives no year"),
        ("State,Year,Accidents\nQM,2020,5\nStan,Rok,Zabici\nQM,2021,6\n", "another table"),
        ("State,Year,Unit,Value\nQM,2020,widgets,5\n", "no figure that railcst knows"),
    ],
)
def test_what_is_uncertain_is_refused_with_its_cause(table, cause):
    assert cause in refusal(table)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("State,Year,Train-km (million)\nQM,2020,120.500\n", {"train_km": 120_500_000}),
        ("State,Year,Level crossings\nQM,2020,3.000\n", {"level_crossings": 3000}),
        ("State,Year,Track-km\nQM,2020,2021\n", {"track_km": 2021}),
        (
            "QM,2020\nKilled\nPassengers,2\nEmployees,3\nTrain-km,9\n",
            {"passengers_killed": 2, "employees_killed": 3, "train_km": 9},
        ),
        ("Passengers killed\n,2020\nQM,4\nEU-27,40\n", {"passengers_killed": 4}),
        ("Year: 2020\nIndicator,QM,Total\nAccidents,4,9\n", {"accidents": 4}),
        ("State,Accidents 2020\nQM,4\n", {"accidents": 4}),
        (
            ",,Passengers,\nState,Year,killed,seriously injured\nQM,2020,1,2\n",
            {"passengers_killed": 1, "passengers_seriously_injured": 2},
        ),
        ("State,Year,Category,Killed\nQM,2020,Trespassers,3\n", {"unauthorised_persons_killed": 3}),
        (
            '[{"state": "QM", "year": 2020, "figures": {"accidents": "4"}, "fwsi": {}}]',
            {"accidents": 4},
        ),
    ],
)
def test_what_is_certain_is_read(table, expected):
    assert figures(table) == expected


@pytest.mark.parametrize(
    ("name", "code"),
    [("Allemagne", "DE"), ("Węgry", "HU"), ("Σουηδία", "SE"), ("Sierra Leone", "SL")],
)
def test_a_state_s_name_in_a_language_of_the_union(name, code):
    assert list(read(f"Country,Year,accidents\n{name},2020,\n").returns) == [(code, 2020)]


def test_every_number_is_read_or_listed_as_skipped():
    rows = [
        ["Version", "71"],
        ["State", "Year", "Accidents", "Suicides", ""],
        ["QM", "2020", "5", "72", "73"],
        ["QM", "Total", "74"],
        [],
        ["State", "Year", "Near misses"],
        ["QM", "2020", "75"],
    ]
    for content in (xlsx(rows), ods(rows)):
        contents = read(content)
        assert values(contents) == {("QM", 2020, "accidents"): 5}
        assert {each.text for each in contents.skipped} - {"2020"} == {"71", "72", "73", "74", "75"}


def test_the_sender_s_word_settles_any_heading_or_label():
    table = "Wskaźnik;2020\nOfiary;3\nPraca;1,5\nUwagi;9\n"
    columns = {"ofiary": "total_killed", "Praca": "train_km (million)", "Uwagi": "skip"}
    assert figures(table, columns=columns, state="QM") == {"total_killed": 3, "train_km": 1_500_000}
    assert "unknown meaning 'cows'" in refusal(table, columns={"Ofiary": "cows"})
    scaled = "In thousands\nState,Year,Train-km\nQM,2020,5\n"
    assert figures(scaled, columns={"Train-km": "train_km (thousand)"}) == {"train_km": 5000}


def test_the_limit_counts_cells_and_not_separators(monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 12)
    assert figures('state,year,accidents,note\nQM,2020,5,"' + ";," * 1 + ";" * 30 + '"\n')
    assert "limit of 12 cells" in refusal("state,year,accidents\n" + "QM,2020,5\n" * 4)


YEAR_TABLE = "Year,Passengers killed\n2024,3\n"


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (f"QM fatalities per billion train-km\n{YEAR_TABLE}", "a rate"),
        (f"QM, Index 2015=100\n{YEAR_TABLE}", "an index"),
        (f"QM five-year moving average\n{YEAR_TABLE}", "an average"),
        (f"QM January-June\n{YEAR_TABLE}", "part of a year"),
        (f"QM\n{YEAR_TABLE}* January to June only\n", "part of a year"),
        (f"Road accidents in QM\n{YEAR_TABLE}", "other transport"),
        ("Level crossing accidents in QM\nYear,Accidents\n2024,20\n", "one type of accident"),
        ("Fatalities QM\nYear,Passengers,Level crossings\n2024,1,20\n", "or casualties"),
        ("QM,2023,2024\nKilled,,\nPassengers,1,2\nLevel crossings,8,9\n", "may count them"),
        ("State,Year,Type,Accidents\nQM,2024,Forecast,3\n", "a forecast"),
        ("QM 2024\nCategory,Killed,Killed 2023\nPassengers,1,2\n", "names no year"),
        (f"QM\n{YEAR_TABLE}\nNeighbouring countries\nYear,Accidents\n2024,30\n", "no state"),
    ],
)
def test_what_stands_around_a_table_may_change_its_meaning(table, cause):
    assert cause in refusal(table)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Killed,,\nPassengers,1,2\nSlightly injured,,\nEmployees,7,8", {"passengers_killed": 2}),
        (
            "Killed,,\nPassengers,,\nEmployees,7,8",
            {"employees_killed": 8},
        ),
        (
            "Traffic (thousand),,\nTrain-km,700,800\nInfrastructure,,\nLevel crossings,9,8",
            {"train_km": 800_000, "level_crossings": 8},
        ),
        (
            "Level crossing accidents,4,5\nof which:,,\nPassengers killed,1,2",
            {"level_crossing_accidents": 5},
        ),
        ("Accidents,4,5\nPer billion train-km,,\nPassengers killed,12,14", {"accidents": 5}),
        (
            "Total killed,4,5\nof which passengers,1,2\nof which employees,0,1",
            {"total_killed": 5, "passengers_killed": 2, "employees_killed": 1},
        ),
        (
            "Level crossing accidents,4,5\nof which collisions,1,2",
            {"level_crossing_accidents": 5},
        ),
    ],
)
def test_a_section_ends_at_the_next_heading_and_a_part_belongs_to_its_whole(rows, expected):
    found = values(read(f"QM,2023,2024\n{rows}\n"))
    assert {key[2]: value for key, value in found.items() if key[1] == 2024} == expected


def test_a_second_table_for_the_union_is_not_the_first_state_s():
    table = f"QM\n{YEAR_TABLE}\nEU total\nYear,Passengers killed\n2023,30\n"
    assert values(read(table, state="QM")) == {("QM", 2024, "passengers_killed"): 3}


def test_a_scale_in_a_cell_s_format_is_not_lost():
    def workbook(number_format):
        book, content = openpyxl.Workbook(), io.BytesIO()
        book.active.append(["State", "Year", "Train-km"])
        book.active.append(["QM", 2024, 120_000])
        book.active["C2"].number_format = number_format
        book.save(content)
        return content.getvalue()

    assert "'120000 thousand' is not a number" in refusal(workbook('0 "thousand"'))
    assert figures(workbook('0, "thousand"'))["train_km"] == 120_000
