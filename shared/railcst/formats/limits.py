"""Limits on input, each far above real use (docs/files.md)."""

from .errors import BadValueError

MEGABYTE = 1024 * 1024
MOST_BYTES = 20 * MEGABYTE
MOST_UNPACKED_BYTES = 64 * MEGABYTE
MOST_FILES = 50
MOST_ROWS = 200_000
MOST_CELLS = 3_000_000
MOST_RETURNS = 10_000
MOST_DIGITS = 24
LARGEST_FIGURE = 10**15
LARGEST_COUNT = 10**7
YEARS = range(1950, 2101)
SET_NAME = r"\w[\w .()/-]{0,59}"


def check_extent(rows: int, cells: int) -> None:
    if rows > MOST_ROWS:
        raise BadValueError(f"it has more than the limit of {MOST_ROWS:,} rows")
    if cells > MOST_CELLS:
        raise BadValueError(f"it spans more than the limit of {MOST_CELLS:,} cells")


def check_unpacked(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        limit = MOST_UNPACKED_BYTES // MEGABYTE
        raise BadValueError(f"it unpacks to more than the limit of {limit} MB")


def check_records(count: int) -> None:
    if count > MOST_RETURNS:
        raise BadValueError(
            f"more than the limit of {MOST_RETURNS:,} returns and accidents at once"
        )
