"""FWSI (Article 3) and the measurement units of Appendix 1."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from .exact import Exact
from .figures import HARMS, PARTS, SCALING_BASES

Figures = Mapping[str, Fraction]
"""One state's figures for one year. A missing figure is absent, never zero."""

Series = Mapping[int, Figures]


class Category(StrEnum):
    PASSENGERS = "passengers"
    EMPLOYEES = "employees"
    LEVEL_CROSSING_USERS = "level_crossing_users"
    OTHERS = "others"
    UNAUTHORISED_PERSONS = "unauthorised_persons"
    WHOLE_SOCIETY = "whole_society"


@dataclass(frozen=True)
class Unit:
    code: str
    category: Category
    bases: tuple[str, ...]
    per: str


UNITS = {
    unit.code: unit
    for unit in (
        Unit("1.1", Category.PASSENGERS, ("passenger_train_km",), "passenger train-km"),
        Unit("1.2", Category.PASSENGERS, ("passenger_km",), "passenger-km"),
        Unit("2", Category.EMPLOYEES, ("train_km",), "train-km"),
        Unit("3.1", Category.LEVEL_CROSSING_USERS, ("train_km",), "train-km"),
        Unit(
            "3.2",
            Category.LEVEL_CROSSING_USERS,
            ("train_km", "level_crossings", "track_km"),
            "train-km × level crossings ÷ track-km",
        ),
        Unit("4", Category.OTHERS, ("train_km",), "train-km"),
        Unit("5", Category.UNAUTHORISED_PERSONS, ("train_km",), "train-km"),
        Unit("6", Category.WHOLE_SOCIETY, ("train_km",), "train-km"),
    )
}
UNITS_OF = {c: tuple(u for u in UNITS.values() if u.category is c) for c in Category}


@dataclass(frozen=True)
class Observation:
    """OBS of one year (2.3.1(a), 3.3.1(a)); `value` is None where a figure is missing."""

    year: int
    fwsi: Exact | None
    scaling_base: Exact | None
    value: Exact | None


def plain_name(code: str) -> str:
    return code.replace("_km", "-km").replace("_", " ")


def casualty_figures(figures: Figures, category: Category, harm: str) -> tuple[str, ...]:
    """The figures whose sum is the category's killed or seriously injured."""
    if category is not Category.WHOLE_SOCIETY:
        return (f"{category}_{harm}",)
    parts = PARTS[f"total_{harm}"]
    # The total can include persons of unknown category, so it comes first.
    if f"total_{harm}" not in figures and all(part in figures for part in parts):
        return parts
    return (f"total_{harm}",)


def casualties(figures: Figures, category: Category, harm: str) -> Fraction | None:
    first, *rest = casualty_figures(figures, category, harm)
    return sum((figures[name] for name in rest), figures[first]) if first in figures else None


def fwsi(figures: Figures, category: Category) -> Fraction | None:
    """Fatalities and weighted serious injuries: killed + 0.1 × seriously injured."""
    killed = casualties(figures, category, "killed")
    injured = casualties(figures, category, "seriously_injured")
    return None if killed is None or injured is None else killed + Fraction(injured, 10)


def scaling_base(figures: Figures, unit: Unit) -> Fraction | None:
    if not all(figures.get(name) for name in unit.bases):
        return None
    if unit.code == "3.2":
        return Fraction(figures["train_km"] * figures["level_crossings"], figures["track_km"])
    return figures[unit.bases[0]]


def observe(figures: Figures, unit: Unit, year: int) -> Observation:
    harm, base = fwsi(figures, unit.category), scaling_base(figures, unit)
    return Observation(year, harm, base, None if harm is None or base is None else harm / base)


def unit_figures(figures: Figures, unit: Unit) -> tuple[str, ...]:
    """Every figure that the unit's observation rests on."""
    harms = (name for harm in HARMS for name in casualty_figures(figures, unit.category, harm))
    return (*harms, *unit.bases)


def missing_figures(figures: Figures, names: tuple[str, ...], year: int) -> list[str]:
    """Those of `names` that cannot be used; a scaling base of zero is one of them."""
    return [
        f"{name} {year}"
        for name in names
        if name not in figures or (name in SCALING_BASES and not figures[name])
    ]
