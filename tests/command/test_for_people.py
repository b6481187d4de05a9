"""What the command prints for a person."""

from tests.support.data import EXAMPLE, railcst, rows_of

ASSESS = ("calc", "assess", EXAMPLE.returns[0], "--targets", EXAMPLE.targets)


def test_a_table_ends_with_the_deteriorations_and_folds_what_has_no_target():
    years = ("--years", "2021-2026")
    rows = rows_of(railcst(*ASSESS, *years, "--format", "csv").stdout)
    folded = [row for row in rows if row["note"] in ("no NRV", "no set of targets in force")]
    table, _, ending = railcst(*ASSESS, *years).stdout.partition("\nSummary: ")
    assert folded and len(table.splitlines()) == 2 + len(rows) - len(folded)
    assert f"Not shown: {len(folded)} with no NRV" in ending
    listed = [line.split()[:3] for line in ending.splitlines() if line[:4].isdigit()]
    assert listed == [[r["year"], r["state"], r["category"]] for r in rows if r["action"]]
    whole = railcst(*ASSESS, *years, "--all").stdout.partition("\nSummary: ")[0]
    assert len(whole.splitlines()) == 2 + len(rows)


def test_a_year_without_figures_is_not_called_free_of_deterioration():
    said = railcst(*ASSESS, "--years", 2040).stdout
    assert "Nothing could be assessed" in said and "No deterioration" not in said


def test_help_is_grouped_by_user_and_names_no_python_type():
    assert "For a state's authority" in railcst("--help").stdout
    for command in (("submit",), ("rules", "set"), ("calc", "assess")):
        text = railcst(*command, "--help").stdout
        assert "TEXT" in text and not any(each in text for each in ("<bool>", "<str>", "list["))
