"""A stream's name in people's words."""

from railcst.formats.countries import state_name
from railcst.text import local, say

PARTS = local.terms("summary", "conclusions")
"""Of a commentary."""
_PATHS = {
    "return": ("state", "year"),
    "indicators": ("state", "year"),
    "reminder": ("state", "year"),
    "note": ("state", "year", "figure"),
    "accidents": ("state",),
    "draft": ("year", "state"),
    "accident-request": ("year", "state"),
    "consultation": ("year", "state"),
    "commentary": ("year", "on"),
    "edition": ("year",),
    "targets": ("name",),
    "case": ("case",),
    "key": ("name",),
    **dict.fromkeys(("rules", "request", "reading", "approval", "wait", "reply"), ()),
    **dict.fromkeys(("erasure", "notice", "person", "binding", "token"), ()),
}
"""By family: what the parts of its path are. An id says nothing to a reader, and is left out."""


def stream_in_words(stream: str, version: int | None = None) -> str:
    family, _, path = stream.partition("/")
    words = stream
    if (names := _PATHS.get(family)) is not None:
        about = dict(zip(names, path.split("/", len(names) - 1), strict=False))
        if "state" in about:
            about["state"] = state_name(about["state"])
        words = say(f"stream.{family.replace('-', '_')}", **about)
    return words if version is None else say("stream.version", what=words, version=version)
