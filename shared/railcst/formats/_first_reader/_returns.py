"""The returns table."""

from collections.abc import Iterator
from fractions import Fraction

from railcst.method import FIGURES, Source

from .._sheet import Cell, words
from ..countries import read_state
from ..errors import BadValueError, Report, quote
from ..model import Entry, Network, Placed, ReadOptions, is_named
from ._numbers import Numbers, is_count, read_year
from ._table import Table

_ACCIDENT_TYPES = tuple(f"accidents@{kind}" for kind in ("COLLIS", "DERAIL", "RSTK_FIRE", "OTH"))
_NETWORKS = {words(network.value): network for network in Network} | {
    **dict.fromkeys(("metro", "tram", "light rail"), Network.LIGHT_RAIL),
    **dict.fromkeys(("main", "mainline", "main line", "national"), Network.IN_SCOPE),
    **dict.fromkeys(("heritage", "museum", "tourist"), Network.HERITAGE_RAILWAY),
}


def find_source(name: Cell) -> Source | None:
    key = words(name).replace(" ", "").removesuffix("statistics")
    return next((source for source in Source if source.replace("_", "") == key), None)


def read_network(name: Cell) -> Network:
    if words(name) not in _NETWORKS:
        raise BadValueError(f"unknown network {quote(name)}; use one of {', '.join(Network)}")
    return _NETWORKS[words(name)]


def stated_source(options: ReadOptions, report: Report) -> Source:
    """The source of a file that does not name its own."""
    named = (source for name, source in options.file_sources.items() if is_named(report.file, name))
    source = next(named, options.source)
    if source is None:
        report.note("", "it names no source, so it is taken as CSI; --source says otherwise")
    return source or Source.CSI


def read_returns_table(table: Table, options: ReadOptions, report: Report) -> Iterator[Placed]:
    figures = [name for name in (*FIGURES, *_ACCIDENT_TYPES) if name in table.columns]
    rows = table.open(("state", "year"), (*FIGURES, *_ACCIDENT_TYPES, "source", "network"), report)
    if not figures:
        raise BadValueError("no column holds a known figure, such as passengers_killed or train_km")
    cells = ((table.cell(row, name), is_count(name)) for row in rows for name in figures)
    numbers = Numbers(table.sheet, cells, options.decimal, report)
    seen: dict[tuple[object, ...], tuple[int, list[Fraction | None]]] = {}
    default = None
    for row in rows:
        problems, network = len(report.problems), options.network
        with report.at(table.where(row, "state")):
            state = read_state(table.cell(row, "state"))
        with report.at(table.where(row, "year")):
            year = read_year(table.cell(row, "year"))
        if table.cell(row, "network") != "":
            with report.at(table.where(row, "network")):
                network = read_network(table.cell(row, "network"))
        source = find_source(table.cell(row, "source"))
        if source is None:
            source = default = default or stated_source(options, report)
            if table.cell(row, "source") != "":
                report.note(table.where(row, "source"), "this is not csi, annex_h or traffic")
        values = []
        for name in figures:
            cell, scale = table.cell(row, name), table.columns[name].scale
            try:
                values.append(numbers.figure(name, cell, scale, table.sheet.where(row)))
            except BadValueError as error:
                report.problem(table.where(row, name), str(error))
        if len(report.problems) > problems:
            continue
        first, earlier = seen.setdefault((state, year, source, network), (row, values))
        if earlier != values:
            cause = f"a second, different row for {state} {year} (a duplicate of"
            report.problem(table.sheet.where(row), f"{cause} {table.sheet.where(first)})")
        elif first == row:
            for name, value in zip(figures, values, strict=True):
                cell = table.sheet.reference(row, table.columns[name].index)
                yield state, year, Entry(name, value, source, report.file, cell, network)
