"""Tables as people and client libraries make them. `right.json` has each one's true figures."""

import json
from pathlib import Path

import pytest

from railcst.formats import InputError
from tests.support.data import EXAMPLE_FILES, railcst, rows_of
from tests.support.reading import assert_survives_damage, read, values

FOLDER = Path(__file__).with_name("samples")
RIGHT = json.loads((FOLDER / "right.json").read_text())
REFUSED = {
    "e-api-error.json": "a server's message",
    "o-code-page.csv": "--encoding",
    "o-formula-placeholder-zero.xlsx": "never calculated",
    "e-labelled-thousands-point.csv": "'12.345' is ambiguous",
    "o-contractors-apart.csv": "'Contractors killed' is not understood, and may be a part",
    "o-corner-cell.csv": "'Circulations de voyageurs' holds numbers",
    "o-equal-parts-merged.csv": "'Infrastructure manager' sorts the rows",
    "o-fiscal-year-title.csv": "speaks of a fiscal year",
    "o-foreign-title.csv": "'Dane w tysiącach' names a scale",
    "o-part-year-column.csv": "'Quarter' sorts the rows",
    "o-part-year-footnote.csv": "Until 30 September",
    "o-scale-in-remark.csv": "'in thousands' names a scale",
    "o-scale-outside-table.xlsx": "names a scale",
    "o-subset-column.csv": "'Line category' sorts the rows",
    "o-pxweb.px": "PC-Axis",
    "e-html-page.json": "a web page",
    "e-waterways-as-track.tsv": "not of railways",
    "h-heading-at-level-crossings.csv": "'At level crossings' is not read",
    "h-it.csv": "the column 'Paese' seems to hold states",
    "h-pl.csv": "Not understood: 'Państwo', 'Rok'",
}


@pytest.mark.parametrize("name", RIGHT)
def test_each_is_read_right_or_refused_for_its_real_cause(name):
    content = (FOLDER / name).read_bytes()
    if name in REFUSED:
        with pytest.raises(InputError, match=REFUSED[name]):
            read(content)
    else:
        found = {" ".join(map(str, key)): value for key, value in values(read(content)).items()}
        assert found == RIGHT[name]["right"]
    assert_survives_damage(content, name, 40)


def test_accidents_to_persons_are_one_of_six_types_and_not_all_accidents():
    options = ("--targets", EXAMPLE_FILES["targets"], "--years", 2026, "--format", "csv")
    rows = rows_of(
        railcst("calc", "assess", FOLDER / "six-types-changes-outcome.csv", *options).stdout
    )
    outcomes = {(row["state"], row["category"]): row["outcome"] for row in rows}
    assert outcomes["QO", "employees"] == "probable_deterioration"


def test_a_refusal_prints_a_file_of_columns_that_only_needs_its_meanings(tmp_path):
    said = railcst("convert", FOLDER / "h-pl.csv", expect=2).stderr
    head, *rows = said.partition("--columns FILE:\n")[2].splitlines()
    meanings = ("state,", "year,", "passengers_killed,", "employees_killed,", "train_km,million")
    filled = (
        row.replace(",,,", f",{meaning},") for row, meaning in zip(rows, meanings, strict=True)
    )
    (tmp_path / "columns.csv").write_text("\n".join((head, *filled)))
    printed = railcst(
        "convert", FOLDER / "h-pl.csv", "--columns", tmp_path / "columns.csv", "--cells"
    )
    found = {
        f"{r['state']} {r['year']} {r['figure']}": int(r["value"]) for r in rows_of(printed.stdout)
    }
    assert found == RIGHT["h-pl.csv"]["right"]
    # The cells, as printed, are a long table.
    assert len(values(read(printed.stdout))) == len(found)


def test_the_skipped_cells_are_listed_with_their_reasons():
    rows = rows_of(railcst("convert", FOLDER / "h-hidden-draft.xlsx", "--skipped").stdout)
    assert {(row["cell"], row["text"], row["skipped"]) for row in rows if row["skipped"]} >= {
        ("draft!C2", "99", "is hidden, and is skipped")
    }
