"""The log trusts that one version of the reader always reads a file in the same way."""

import hashlib
import json
from pathlib import Path

from pydantic import TypeAdapter

from railcst.formats import Contents, InputError
from railcst.formats._translated import columns_in, first_definition
from railcst.formats.second_set import second_set
from railcst.formats.version import READER_VERSION
from railcst.method import FIGURES
from railcst.text.language import ENGLISH, languages, speaking
from tests.support.data import EXAMPLE_FILES
from tests.support.reading import read

SAMPLES = Path(__file__).with_name("samples")
PINNED = Path(__file__).with_name("readings.json")


def files():
    paths = [*sorted(SAMPLES.iterdir()), *map(Path, EXAMPLE_FILES.values())]
    found = {path.name: path.read_bytes() for path in paths if path.name != "right.json"}
    return found | {"second-set.csv": second_set().content}


def digest(content):
    """Of all that the log keeps of a reading. The wording of notes and problems is left out."""
    try:
        contents = read(content)
    except InputError:
        return "refused"
    kept = TypeAdapter(Contents).dump_json(
        contents, include={"returns", "accidents", "target_sets"}
    )
    return hashlib.sha256(kept).hexdigest()[:16]


def digest_of_headings(language):
    """The reader takes the blank form's headings from the catalogues."""
    with speaking(language):
        known = json.dumps([columns_in(language), first_definition()], sort_keys=True)
    return hashlib.sha256(known.encode()).hexdigest()[:16]


def test_the_reader_reads_as_its_version_was_pinned(tmp_path):
    readings = {name: digest(content) for name, content in files().items()}
    translated = (each for each in languages() if each != ENGLISH)
    headings = {f"the headings of {each}.po": digest_of_headings(each) for each in translated}
    readings |= headings
    today = {"version": READER_VERSION, "figures": list(FIGURES), "readings": readings}
    fresh = tmp_path / PINNED.name
    fresh.write_text(json.dumps(today, indent=1) + "\n")
    pin = f"copy {fresh} to {PINNED}"

    pinned = json.loads(PINNED.read_text())
    assert pinned["version"] == READER_VERSION, f"the version is new: {pin}"
    changed = [name for name, was in pinned["readings"].items() if readings.get(name, was) != was]
    if pinned["figures"] != today["figures"]:
        changed.append("the list of figures")
    assert not changed, f"these are read differently, so raise READER_VERSION: {changed}"
    # Adding a language takes only its catalogue, so its headings need no pin.
    unpinned = set(headings) - set(pinned["readings"])
    assert set(pinned["readings"]) == set(readings) - unpinned, (
        f"a sample was added or removed, or a language removed: {pin}"
    )
