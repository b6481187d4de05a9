"""The source and the network that figures belong to."""

from railcst.method import Source
from railcst.text import quote, say

from ._sheet import Cell, words
from .errors import BadValueError, Report
from .model import Network, ReadOptions, is_named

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
        raise BadValueError(
            say("formats.unknown_network", text=quote(name), networks=list(Network))
        )
    return _NETWORKS[words(name)]


def stated_source(options: ReadOptions, report: Report) -> Source:
    """The source of a file that does not name its own."""
    named = (source for name, source in options.file_sources.items() if is_named(report.file, name))
    source = next(named, options.source)
    if source is None:
        report.note("", say("formats.no_source"))
    return source or Source.CSI
