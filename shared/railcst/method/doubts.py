"""Figures that are accepted but questioned. A doubt never changes an outcome."""

from dataclasses import dataclass
from enum import StrEnum


class Cause(StrEnum):
    JUMP = "scaling_base_jumps"
    POWER_OF_TEN = "scaling_base_off_by_power_of_ten"
    SUM = "categories_do_not_add_up"
    PART = "part_larger_than_whole"
    ZERO = "zero_among_large_years"


@dataclass(frozen=True)
class Doubt:
    state: str
    year: int
    cause: Cause
    figures: tuple[str, ...]
    detail: str
