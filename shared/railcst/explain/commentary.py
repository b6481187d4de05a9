"""The commentary in words. The command loads this at its start, so it imports no event."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from railcst.formats.countries import state_name
from railcst.text import say


def part_in_words(on: str) -> str:
    if on == "summary":
        return say("commentary.part_summary")
    if on == "conclusions":
        return say("commentary.part_conclusions")
    return say("commentary.part_state", state=state_name(on))


def commentary_effects(found: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """All of them, and whole, since whoever confirms or approves a step answers for the words."""
    for each in found:
        report, year = "published" if each["published"] else "next", each["year"]
        part = part_in_words(each["on"])
        if text := each["text"]:
            yield say(f"commentary.text_{report}", year=year, part=part, text=text)
        if text := each["comment"]:
            yield say(f"commentary.comment_{report}", year=year, state=each["on"], text=text)
        if not each["text"] and not each["comment"]:
            yield say(f"commentary.nothing_{report}", year=year, part=part)
