"""Each figure of a return, declared once.

The reader's headings, the template, the entry form, the checks and the report's columns all come
from `DECLARED`. To add a figure, declare it there and raise the reader's version.
"""

from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    """The groups in which a form shows the figures."""

    CASUALTIES = "Casualties"
    ACCIDENTS = "Significant accidents"
    SCALING_BASES = "Traffic and network"


@dataclass(frozen=True)
class Figure:
    name: str
    """Stored in the log, so it never changes. In plain words it is also the label."""
    kind: Kind
    definition: str
    is_count: bool = True
    """A count is a whole number. Any other figure is in km."""
    part_of: str | None = None
    """The figure that includes this one. A part larger than its whole raises a doubt."""
    headings: tuple[str, ...] = ()
    """Headings that name it, besides its own name.

    Where the reader's vocabulary knows all their words, synonyms and translations name it too.
    """
    plausible: tuple[int, int] | None = None
    """A value outside this range fits no railway, and raises a doubt."""
    usual: tuple[int, int] = (0, 5000)
    """What a railway in the Union has. It only settles a decimal mark, as in 1.234."""
    eurostat: tuple[str, ...] = ()
    """In Eurostat's accident data: its codes of victim and person, or of the type of accident."""
    era: tuple[str, int] | None = None
    """Its code in the Agency's workbook, and the scale of the values there."""


# The definitions follow Article 3 and the Railway Safety Directive. Each has Eurostat's code.
_PERSONS = {
    "passengers": ("PAS", "Passengers"),
    "employees": ("EMP", "People on duty in railway work, contractors and train crews included,"),
    "level_crossing_users": ("LV_USR", "People using a level crossing, on foot or by any vehicle,"),
    "unauthorised_persons": (
        "UA_PER",
        "People on railway premises where that is forbidden, level crossing users aside,",
    ),
    "others": ("OTH", "People in none of the other categories"),
    "total": ("TOTAL", "All people, those of unknown category included,"),
}
_HARMS = {
    "killed": ("KIL", "who died within 30 days of a significant accident. Suicides do not count."),
    "seriously_injured": (
        "INJ_SRL",
        "who spent over 24 hours in hospital after a significant accident. "
        "Attempted suicides do not count.",
    ),
}
_CASUALTIES = tuple(
    Figure(
        f"{persons}_{harm}",
        Kind.CASUALTIES,
        f"{who} {what}",
        part_of=None if persons == "total" else f"total_{harm}",
        eurostat=(harm_code, persons_code),
    )
    for persons, (persons_code, who) in _PERSONS.items()
    for harm, (harm_code, what) in _HARMS.items()
)

DECLARED = (
    *_CASUALTIES,
    Figure("accidents", Kind.ACCIDENTS, "All significant accidents.", era=("N00", 1)),
    Figure(
        "level_crossing_accidents",
        Kind.ACCIDENTS,
        "Significant accidents at level crossings.",
        part_of="accidents",
        eurostat=("LVLCROS",),
    ),
    Figure(
        "rolling_stock_accidents",
        Kind.ACCIDENTS,
        "Significant accidents to persons by rolling stock in motion.",
        part_of="accidents",
        eurostat=("RSTK_MOT",),
    ),
    Figure(
        "train_km",
        Kind.SCALING_BASES,
        "Kilometres run by all trains on the state's territory. Plain km, not millions.",
        is_count=False,
        headings=("Trains (train-km)", "Trains (km)"),
        plausible=(10**4, 10**10),
        usual=(10**5, 5 * 10**9),
        era=("R01", 10**6),
    ),
    Figure(
        "passenger_train_km",
        Kind.SCALING_BASES,
        "Kilometres run by passenger trains on the state's territory. Plain km.",
        is_count=False,
        part_of="train_km",
        headings=(
            "Passenger trains (train-km)",
            "Passenger trains (km)",
            "Reisezug-km",
            "Reisezug-km (Zug-km)",
        ),
        plausible=(10**4, 10**10),
        usual=(10**5, 5 * 10**9),
    ),
    Figure(
        "passenger_km",
        Kind.SCALING_BASES,
        "Kilometres travelled by passengers on the state's territory. Plain km.",
        is_count=False,
        headings=("Passengers (passenger-km)",),
        plausible=(2 * 10**5, 10**13),
        usual=(10**7, 5 * 10**11),
    ),
    Figure(
        "level_crossings",
        Kind.SCALING_BASES,
        "The number of level crossings.",
        plausible=(1, 10**6),
        usual=(30, 100_000),
    ),
    Figure(
        "track_km",
        Kind.SCALING_BASES,
        "The length of the network in km, counting every track of a line.",
        is_count=False,
        headings=("Tracks (track-km)", "Tracks (km)"),
        plausible=(5, 10**6),
        usual=(100, 100_000),
    ),
)

FIGURES = tuple(each.name for each in DECLARED)
BY_KIND = {kind: tuple(each.name for each in DECLARED if each.kind is kind) for kind in Kind}
SCALING_BASES = BY_KIND[Kind.SCALING_BASES]
COUNTS = frozenset(each.name for each in DECLARED if each.is_count)
PLAUSIBLE = {each.name: each.plausible for each in DECLARED if each.plausible}
PARTS = {name: tuple(each.name for each in DECLARED if each.part_of == name) for name in FIGURES}

PERSONS = tuple(each for each in _PERSONS if each != "total")
HARMS = tuple(_HARMS)
CASUALTIES = tuple(each.name for each in _CASUALTIES if each.part_of)
TOTALS = tuple(each.name for each in _CASUALTIES if not each.part_of)
"""Unlike other wholes, each of these is made up entirely of its parts."""
