"""A chart's plain data, for a program that draws it by itself."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from fractions import Fraction

from railcst.method.exact import significant


class Look(StrEnum):
    DOTS = auto()
    OTHER_DOTS = auto()
    TICKS = auto()
    """A short stroke at each value, with no line between them."""
    OTHER_TICKS = auto()
    LIMIT = auto()
    TOLERANCE = auto()
    DASHED = auto()
    DOTTED = auto()


@dataclass(frozen=True)
class Curve:
    label: str
    look: Look
    values: tuple[float | None, ...]
    """FWSI per billion km, one for each place of the plot. None is a gap."""


@dataclass(frozen=True)
class Plot:
    measure: str
    """The title of the value axis."""
    places: tuple[str, ...]
    """Years or states."""
    curves: tuple[Curve, ...]
    logarithmic: bool = False


def curve(label: str, look: Look, values: Iterable[Fraction | None]) -> Curve:
    scaled = (None if each is None else float(significant(each * 10**9, 12)) for each in values)
    return Curve(label, look, tuple(scaled))


def with_values(*curves: Curve) -> tuple[Curve, ...]:
    return tuple(each for each in curves if any(value is not None for value in each.values))
