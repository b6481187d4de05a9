"""Caveats wherever they stand, the Directive's own headings, and Eurostat's extracts."""

import io

import openpyxl
import pytest

from railcst.method.figures import CASUALTIES
from tests.support.reading import figures, read, refusal, values

KM = "State,Year,Train-km\nQM,2023,5000\n"
POLISH = {"Rok": "year", "Praca": "train_km"}


def workbook(rows, name="Data", merged=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.title = name
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("said", ["w tysiącach", "I półrocze", "tilikausi", "previsión"])
@pytest.mark.parametrize(
    "table",
    [
        "{}\nState,Rok,Praca\nQM,2023,5000\n",
        "QM\n{},2022,2023\nPraca,4000,5000\n",
        "State,Rok,Praca,Uwagi\nQM,2023,5000,{}\n",
        "State,Rok,Praca\nQM,2023*,5000\n* {}\n",
        "State,Rok,Praca\nQM,2023,5000\n* {}\n",
        "State,Rok,Praca\nQM,2023,5000\n{}\n",
        None,
    ],
)
def test_a_caveat_is_noticed_wherever_it_stands_until_it_is_answered(table, said):
    rows = [["State", "Rok", "Praca"], ["QM", 2023, 5000]]
    content = table.format(said) if table else workbook(rows, said)
    assert said in refusal(content, columns=POLISH)
    skipped = {said: "skip", f"* {said}": "skip"}
    assert values(read(content, columns=POLISH | skipped))["QM", 2023, "train_km"] == 5000


def test_an_explained_heading_keeps_its_caveat():
    table = "State,Year,{}\nQM,2023,5\n"
    scaled, wider = "Praca (mln)", "Zabici (w tym samobójstwa)"
    assert "gives it no unit" in refusal(table.format(scaled), columns={scaled: "train_km"})
    ((entry,),) = read(table.format(wider), columns={wider: "total_killed"}).returns.values()
    assert entry.unread == "C1"


def test_some_parts_without_their_whole_get_a_note():
    notes = read("State,Year,Train-km,Passive level crossings\nQM,2023,9,100\n").notes
    assert "formats.lacks_parts" in {note.code for note in notes}


def test_a_target_s_number_format_may_not_scale_it_again():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["base_from", "base_to", "applies_from", "state", "unit", "value (1e-9)"])
    book.active.append([2014, 2019, 2022, "QO", 2, 22.5])
    book.active["F2"].number_format = "0.0000,"
    book.save(content)
    assert "number format" in refusal(content.getvalue())


def test_a_suicide_is_no_accident():
    table = f"state,date,{','.join(CASUALTIES)},remarks\nQM,2023-05-01,{'1,' * 10}zelfdoding\n"
    assert "speaks of suicides" in refusal(table)


@pytest.mark.parametrize(
    "heading",
    ["Train-km (tys.)", "Thousand train-km in thousands", "Train-km 10^3 thousand"],
)
def test_a_scale_is_applied_once(heading):
    assert figures(f"In thousands\nState,Year,{heading}\nQM,2023,5\n") == {"train_km": 5000}


TYPES = {
    "Collision of train with rail vehicle": 1,
    "Collision of train with obstacle within the clearance gauge": 2,
    "Derailment of train": 3,
    "Level crossing accident, including accident involving pedestrians at level crossing": 4,
    "Accident to persons involving rolling stock in motion, with the exception of suicides"
    " and attempted suicides": 5,
    "Fire in rolling stock": 6,
    "Other": 7,
}
CROSSINGS = {
    "Passive level crossing": 100,
    "Active level crossing: manual": 20,
    "Active level crossing: automatic with user-side warning": 30,
    "Active level crossing: automatic with user-side protection": 40,
    "Active level crossing: rail-side protected": 50,
}
PERSONS = {
    "Employee or contractor seriously injured": 1,
    "Other person at a platform seriously injured": 2,
    "Other person not at a platform seriously injured": 3,
}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (TYPES, {"accidents": 28, "level_crossing_accidents": 4, "rolling_stock_accidents": 5}),
        (CROSSINGS, {"level_crossings": 240}),
        (PERSONS, {"employees_seriously_injured": 1, "others_seriously_injured": 5}),
        ({"Train-km": 9, "Passive level crossings": 100}, {"train_km": 9}),
    ],
)
def test_annex_i_s_parts_add_up_in_columns_and_in_rows(given, expected):
    across = [["State", "Year", *given], ["QM", 2023, *given.values()]]
    down = [["QM", 2023], *map(list, given.items())]
    assert figures(workbook(across)) == figures(workbook(down)) == expected


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("State,Year,Other person at a platform killed\nQM,2023,1\n", "lacks the second"),
        ("QM,2023\nLevel crossing accidents,5\nPassive level crossings,3\n", "may count"),
        (f"Passenger trains\n{KM}", "some trains"),
        ("QM,2022,2023\nAccidents,1,2\nFreight,,\nTrain-km,7,8\n", "label above"),
        (",,Freight,\nState,Year,Tonne-km,Train-km\nQM,2023,9,5\n", "may belong to it"),
        ("geo,tra_cov,time,value\nQM,TOTAL,2023,5\n", "gives no unit"),
        ("<table>" + "<tr><td>1" * 20_001, "limit of 20,000 rows"),
    ],
    ids=range(7),
)
def test_a_part_is_never_taken_for_the_whole(table, cause):
    assert cause in refusal(table)


@pytest.mark.parametrize(
    "content",
    [
        workbook(
            [
                ["unit", "geo", "time", "value"],
                ["MIO_PKM", "QM", 2022, 7],
                [None, None, 2023, 1234],
            ],
            merged=("A2:A3", "B2:B3"),
        ),
        'unit,unit_label,geo,geo_label,2023\nMIO_PKM,"Pkm, millions",QM,Somewhere,1234\n',
        'TIME,GEO,UNIT,Value\n2023,QM,MIO_PKM,"1,234"\n',
        'TIME,GEO,UNIT,Value\n2023,QM,MIO_PKM,1.234\n2022,QM,MIO_PKM,"980,5"\n',
    ],
    ids=range(4),
)
def test_eurostat_s_extracts(content):
    assert values(read(content))["QM", 2023, "passenger_km"] == 1_234_000_000
