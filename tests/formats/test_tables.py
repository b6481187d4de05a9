import gzip
import io
import zipfile
from datetime import date

import openpyxl
import pytest

from railcst.formats import (
    counted,
    limits,
)
from railcst.formats.output import to_csv
from railcst.formats.template import template
from railcst.method import Source
from railcst.method.figures import CASUALTIES
from tests.support.data import example
from tests.support.reading import KINDS, assert_survives_damage, figures, meaning, read, refusal
from tests.support.saving import WAYS, grid, xlsx


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_way_of_saving_gives_the_clean_result(kind, way):
    assert meaning(read(WAYS[way](grid(example(kind))))) == meaning(read(example(kind)))


@pytest.mark.parametrize("way", ["tsv", "utf-16", "gzip", "json", "xlsx", "ods", "continental"])
@pytest.mark.parametrize("kind", KINDS)
def test_damage_gives_a_clear_error_and_never_a_traceback(kind, way):
    assert_survives_damage(WAYS[way](grid(example(kind))[:5]), seed=way)


@pytest.mark.parametrize(
    ("name", "code"),
    [("GR", "EL"), ("greece", "EL"), ("GBR", "UK"), ("Czech Republic", "CZ"), ("Österreich", "AT")],
)
def test_country_names_and_codes(name, code):
    assert list(read(f"Country,Year,accidents\n{name},2020,\n").returns) == [(code, 2020)]


def test_a_unit_in_the_heading_scales_the_column():
    assert figures("state;year;Train-km (million)\nQM;2020;12,5\n") == {"train_km": 12_500_000}


@pytest.mark.parametrize(
    ("written", "code"), [("6E+00", "6"), ("1,10E+00", "1.1"), ("3.20", "3.2"), ("2.", "2")]
)
def test_a_unit_that_a_spreadsheet_has_formatted_as_a_number(written, code):
    table = f"base_from;base_to;applies_from;state;unit;value\n2014;2019;2022;QM;{written};1e-9\n"
    assert read(table).target_sets[0].targets[0].unit == code
    assert "unknown unit '6E+01'" in refusal(table.replace(f";{written};", ";6E+01;"))


def test_an_ambiguous_number_names_the_option_that_settles_it():
    table = "state\tyear\ttrack_km\nQM\t2020\t1,270\n"
    assert "row 2, column C (track_km): '1,270' is ambiguous" in refusal(table)
    assert "--decimal point" in refusal(table)
    assert figures(table, decimal="point") == {"track_km": 1270}


@pytest.mark.parametrize(
    "written", ["2020-03-25", "25.3.2020", "03/25/2020", "25 March 2020", "43915"]
)
def test_date_spellings(written):
    table = f"state,date,{','.join(CASUALTIES)}\nQM,{written}{',0' * 10}\n"
    assert read(table).accidents[0].accident.date == date(2020, 3, 25)
    assert "--date-order" in refusal(table.replace(written, "03/04/2020"))


def test_an_unknown_column_is_reported():
    notes = read("state,year,accidents,trian_km\nQM,2020,1,2\n", source=Source.CSI).notes
    assert [note.cause for note in notes] == [
        "unknown column 'trian_km' is not read (is it train_km?)"
    ]


def test_files_of_one_source_must_agree_unless_one_is_preferred():
    one, other = (f"state,year,accidents\nQM,2020,{count}\n" for count in (5, 6))
    assert "--prefer FILE" in refusal(one, other)
    assert figures(one, other, prefer=("f1",)) == {"accidents": 6}


def test_sources_that_disagree_are_both_kept():
    one, other = (f"state,year,accidents\nQM,2020,{count}\n" for count in (5, 6))
    (entries,) = read(one, other, file_sources={"f0": Source.ANNEX_H}).returns.values()
    values, (disagreement,) = counted("QM", 2020, entries, Source.CSI)
    assert (values, disagreement.values) == ({"accidents": 6}, {"annex_h": 5, "csi": 6})
    assert counted("QM", 2020, entries, Source.ANNEX_H)[0] == {"accidents": 5}


def test_a_network_outside_article_2_is_kept_and_not_counted():
    table = "state,year,network,accidents\nQM,2020,,5\nQM,2020,tram,70\n"
    assert figures(table) == {"accidents": 5}
    assert sorted(entry.value for entry in read(table).returns["QM", 2020]) == [5, 70]


def test_the_template_validates_its_cells_and_reads_back():
    book, out = openpyxl.load_workbook(io.BytesIO(template())), io.BytesIO()
    assert "no rows of data" in refusal(template())
    assert {rule.type for rule in book["Returns"].data_validations.dataValidation} >= {
        "whole",
        "list",
    }
    book["Returns"].append(["QM", 2020, 3])
    book["Accidents"].append(["QM", date(2020, 1, 2), 3, *[0] * 9])
    book.save(out)
    returns, accidents, _ = meaning(read(out.getvalue()))
    assert (returns, len(accidents)) == ({("QM", 2020): {"passengers_killed": 3}}, 1)


def bomb():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * (limits.MOST_UNPACKED_BYTES + 1))
    return out.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"1" * (limits.MOST_BYTES + 1),
        lambda: b"\n" * (limits.MOST_ROWS + 1),
        lambda: gzip.compress(b" " * (limits.MOST_UNPACKED_BYTES + 1), 1),
        lambda: xlsx([[]] * 9000 + [[""] * 9000 + ["far"]]),
        bomb,
    ],
)
def test_input_past_a_limit_is_refused(make):
    assert "the limit of" in refusal(make())


def test_a_formula_stays_text_in_csv():
    assert to_csv(["note"], [{"note": "=1+1"}]) == "note\n'=1+1\n"
