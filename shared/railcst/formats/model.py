"""What goes into the reader, and what comes out."""

from dataclasses import dataclass, field
from enum import StrEnum
from os import PathLike
from pathlib import PurePath
from typing import Literal

from railcst.method import FIGURES, Accident, Source, TargetSet
from railcst.method.exact import Exact
from railcst.text import say

from .errors import InputError, Question, Remark, Skipped, UnreadText
from .limits import MOST_BYTES


class Network(StrEnum):
    """All but the first lie outside the scope of Article 2."""

    IN_SCOPE = "in_scope"
    LIGHT_RAIL = "metro_tram_light_rail"
    SEPARATE_LOCAL = "separate_local_network"
    PRIVATE_FREIGHT = "private_freight"
    HERITAGE_VEHICLES = "heritage_vehicles"
    HERITAGE_RAILWAY = "heritage_railway"


@dataclass(frozen=True)
class File:
    name: str
    content: bytes

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "File":
        name = str(path).encode(errors="replace").decode()
        try:
            with open(path, "rb") as stream:
                # One byte past the limit is enough for the reader to refuse it.
                return cls(name, stream.read(MOST_BYTES + 1))
        except OSError as error:
            raise InputError(
                [Remark(name, "", say("formats.unreadable", reason=error.strerror))]
            ) from error


def is_named(file: str, wanted: str) -> bool:
    """Whether an option's file name means this file; a bare name matches in any folder."""
    return wanted in (file, PurePath(file).name) or PurePath(wanted).name == file


@dataclass(frozen=True)
class ReadOptions:
    """What the user says where a file does not."""

    source: Source | None = None
    file_sources: dict[str, Source] = field(default_factory=dict)
    network: Network = Network.IN_SCOPE
    prefer: tuple[str, ...] = ()
    """Names of the files that prevail within one source, strongest first."""
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    encoding: str | None = None
    era_codes: dict[str, str] = field(default_factory=dict)
    """ERA code to column heading, such as `R01` to `train-km (million)`."""
    columns: dict[str, str] = field(default_factory=dict)
    """What headings mean, such as `Rok` to `year`. The meaning `skip` leaves a column out."""
    state: str | None = None
    """Whose figures they are, for a table that does not say."""


@dataclass(frozen=True)
class SetDetails:
    """What the user says of a set of targets, where its file does not."""

    set_name: str | None = None
    base_years: str | None = None
    """Such as `2004-2009`."""
    applies_from: int | None = None
    confirm_unusual: bool = False
    """Take values that are zero, or far outside any real railway's."""


@dataclass(frozen=True)
class TargetOptions(ReadOptions):
    """For a file of targets."""

    details: SetDetails = SetDetails()


@dataclass(frozen=True)
class Entry:
    """One figure, and where it came from. No value means that its cell was left empty."""

    figure: str
    value: Exact | None
    source: Source
    file: str
    cell: str
    network: Network = Network.IN_SCOPE
    flag: str = ""
    unread: str = ""
    """Where text stands that is tied to the figure and was not understood. Never the text."""

    @property
    def key(self) -> tuple[str, Source, Network]:
        return self.figure, self.source, self.network


_PLACE_OF = {figure: place for place, figure in enumerate(FIGURES)}


def entry_order(entry: Entry) -> tuple[int, str, str]:
    return _PLACE_OF[entry.figure], entry.source, entry.network


Placed = tuple[str, int, Entry]
"""An entry with its state and year."""

RETURNS, ACCIDENTS, TARGETS = "returns", "accidents", "targets"


@dataclass(frozen=True)
class AccidentRow:
    state: str
    accident: Accident
    file: str
    where: str


@dataclass
class Contents:
    """What some files hold, taken together."""

    returns: dict[tuple[str, int], tuple[Entry, ...]] = field(default_factory=dict)
    accidents: list[AccidentRow] = field(default_factory=list)
    target_sets: list[TargetSet] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    """The numbers that were not read, up to 10,000 of each file."""
    questions: list[Question] = field(default_factory=list)
    unread: list[UnreadText] = field(default_factory=list)
    """The texts that raised doubts, for the sender to look at. The log does not keep them."""
