"""Writing the public site into a folder that may hold other files."""

import pytest

from railcst_cli.errors import CommandError, UsageError
from railcst_cli.site_folder import SiteFolder


def test_a_foreign_file_is_never_replaced(tmp_path):
    (tmp_path / "index.html").write_text("Mine")
    with pytest.raises(UsageError, match="was not written by railcst site"):
        SiteFolder(tmp_path).claim({"site.css": "1", "index.html": "1"})
    assert [each.read_text() for each in tmp_path.iterdir()] == ["Mine"]
    with pytest.raises(UsageError, match="needs a folder"):
        SiteFolder(tmp_path / "index.html")


@pytest.mark.parametrize("path", ["../x", "/x", "2026/../../x", ".htaccess", "a\\b"])
def test_no_file_is_written_outside_the_site(tmp_path, path):
    with pytest.raises(CommandError, match="which no site has"):
        SiteFolder(tmp_path).claim({path: "1"})


@pytest.mark.parametrize("history", [[], ["published"], ["of another log", "and more", "still"]])
def test_a_site_is_not_replaced_by_an_older_one_or_that_of_another_log(tmp_path, history):
    for grown in ([], ["published"], ["published", "retracted"]):
        folder = SiteFolder(tmp_path)
        folder.follow(grown)
        folder.claim({"index.html": "1"})
    with pytest.raises(UsageError, match="of another log or of a later time"):
        SiteFolder(tmp_path).follow(history)


def test_a_run_that_was_killed_is_taken_up_and_old_files_stay(tmp_path):
    stamps = {"2025/a.csv": "1", "2026/b.csv": "1"}
    killed = SiteFolder(tmp_path)
    killed.write(killed.claim(stamps)[0], "1", b"a")
    again = SiteFolder(tmp_path)
    for path in again.claim(stamps):
        again.write(path, "1", b"a")
    again.save()
    assert SiteFolder(tmp_path).claim(stamps) == []
    other = SiteFolder(tmp_path)
    assert other.claim({"2026/b.csv": "2"}) == ["2026/b.csv"]
    assert other.left_over() == ["2025/a.csv"]
