"""Limits on input, each far above real use (docs/files.md)."""

from railcst.text import say

from .errors import BadValueError

MEGABYTE = 1024 * 1024
MOST_BYTES = 20 * MEGABYTE
MOST_UNPACKED_BYTES = 64 * MEGABYTE
MOST_FILES = 50
MOST_ROWS = 200_000
MOST_CELLS = 3_000_000
MOST_PAGE_ROWS = 20_000
MOST_PAGE_CELLS = 250_000
MOST_TABLES = 1000
MOST_DEPTH = 200
MOST_RETURNS = 10_000
MOST_DIGITS = 24
LARGEST_FIGURE = 10**15
LARGEST_COUNT = 10**7
YEARS = range(1950, 2101)
BASE_YEARS = "[0-9]{4} ?[-–] ?[0-9]{4}"
SET_NAME = r"\w[\w .()/-]{0,59}"


def check_extent(rows: int, cells: int) -> None:
    if rows > MOST_ROWS:
        raise BadValueError(say("formats.too_many_rows", most=MOST_ROWS))
    if cells > MOST_CELLS:
        raise BadValueError(say("formats.too_many_cells", most=MOST_CELLS))


def check_page(rows: int, cells: int) -> None:
    """Markup is many times slower to read than a sheet."""
    if rows > MOST_PAGE_ROWS or cells > MOST_PAGE_CELLS:
        raise BadValueError(
            say("formats.page_too_large", rows=MOST_PAGE_ROWS, cells=MOST_PAGE_CELLS)
        )


def check_tables(count: int) -> None:
    if count > MOST_TABLES:
        raise BadValueError(say("formats.too_many_tables", most=MOST_TABLES))


def check_depth(depth: int) -> None:
    if depth > MOST_DEPTH:
        raise BadValueError(say("formats.page_too_deep", most=MOST_DEPTH))


def check_unpacked(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise BadValueError(
            say("formats.unpacks_too_large", megabytes=MOST_UNPACKED_BYTES // MEGABYTE)
        )


def check_records(count: int) -> None:
    if count > MOST_RETURNS:
        raise BadValueError(say("formats.too_many_records", most=MOST_RETURNS))
