"""The files named on a command line, in the method's terms."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from typer import Option

from railcst.formats import ACCIDENTS, TARGETS, Contents, File, TargetOptions, counted, read_files
from railcst.formats.errors import listing, quote
from railcst.formats.reader import check_accidents, doubts_on_text
from railcst.method import Accidents, Doubt, Evidence, Figures, Source, find_doubts
from railcst.method.sources import Disagreement

from .options import Choices, OfTheSet, Reading, Returns, TargetsFile
from .output import say_doubts, say_notes, tell


@dataclass
class Inputs:
    contents: Contents
    returns: dict[str, dict[int, Figures]] = field(default_factory=dict)
    disagreements: list[Disagreement] = field(default_factory=list)
    doubts: dict[str, Sequence[Doubt]] = field(default_factory=dict)

    @property
    def evidence(self) -> Evidence:
        rows = self.contents.accidents
        accidents = {
            state: Accidents(tuple(row.accident for row in rows if row.state == state))
            for state in {row.state for row in rows}
        }
        return Evidence(self.returns, self.contents.target_sets, accidents, doubts=self.doubts)

    def warn(self) -> None:
        say_notes(self.contents.notes)
        if found := self.disagreements:
            places = listing((f"{d.state} {d.year} {d.figure}" for d in found), 3)
            used = " or ".join(sorted({d.used for d in found}))
            tell(
                f"warning: sources disagree on {len(found)} figures, and {used} prevails: {places}"
            )
        say_doubts(vars(doubt) for doubts in self.doubts.values() for doubt in doubts)
        for each in self.contents.unread[:20]:
            tell(f"  not understood: {each.file}: {each.cell}: {quote(each.text)}")


def read_targets(path: Path, reading: Reading, of_the_set: OfTheSet) -> Contents:
    options = TargetOptions(**vars(reading.spelling), details=of_the_set.details)
    return read_files([File.load(path)], options, [TARGETS])


def read_inputs(
    returns: Sequence[Path],
    reading: Reading,
    preferred: Source,
    targets: Path | None = None,
    accidents: Path | None = None,
    of_the_set: OfTheSet | None = None,
) -> Inputs:
    contents = read_files([File.load(path) for path in returns], reading.options)
    if targets:
        more = read_targets(targets, reading, of_the_set or OfTheSet())
        contents.target_sets += more.target_sets
        contents.notes += more.notes
    if accidents:
        more = read_files([File.load(accidents)], reading.spelling, [ACCIDENTS])
        contents.accidents += more.accidents
        contents.notes += more.notes
    inputs = Inputs(contents)
    for (state, year), entries in contents.returns.items():
        figures, disagreements = counted(state, year, entries, preferred)
        inputs.returns.setdefault(state, {})[year] = figures
        inputs.disagreements += disagreements
    inputs.doubts = {state: find_doubts(state, series) for state, series in inputs.returns.items()}
    for (state, year), entries in contents.returns.items():
        on_text = doubts_on_text(state, year, entries, inputs.returns[state][year])
        inputs.doubts[state] = (*inputs.doubts[state], *on_text)
    check_accidents(contents.accidents, inputs.returns)
    return inputs


@dataclass
class AssessmentFiles:
    """The options of a command that assesses files."""

    returns: Returns
    targets: TargetsFile
    accidents: Annotated[Path | None, Option(help="An accidents table.")] = None
    reading: Reading = field(default_factory=Reading)
    choices: Choices = field(default_factory=Choices)
    of_the_set: OfTheSet = field(default_factory=OfTheSet)

    def read(self, preferred: Source | None = None) -> Inputs:
        preferred = preferred or self.choices.readings.prevailing_source
        return read_inputs(
            self.returns, self.reading, preferred, self.targets, self.accidents, self.of_the_set
        )
