"""A receipt's effects in a few lines, worst first. It takes them as the API gives them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from railcst.formats.errors import listing
from railcst.text import say

from .commentary import commentary_effects

Effect = Mapping[str, Any]
_DETERIORATIONS = {"possible_deterioration", "probable_deterioration"}


def _plain(code: str) -> str:
    return code.replace("_", " ").replace("-", " ")


def _result(each: Effect) -> str:
    category = _plain(each["category"])
    return say("effect.result", state=each["state"], year=each["year"], category=category)


def _outcome(each: Effect, code: str = "effect.outcome") -> str:
    before, after = (_plain(each[side] or "no result") for side in ("before", "after"))
    return say(code, result=_result(each), before=before, after=after)


def _published_outcome(each: Effect) -> str:
    return _outcome(each, "effect.published_outcome")


def _case(each: Effect) -> str:
    owed = "".join(f"; {item} due {due}" for item, due in each["awaited"].items())
    if each["after"] == "closed" and each["change"] != "closed":
        # Earlier releases recorded `opened` for a withdrawn case that came back closed.
        change = "updated" if each["change"] == "opened" else each["change"]
        return f"case {each['id']}: {_plain(change)}; it stays closed"
    return f"case {each['id']}: {_plain(each['change'])}{owed}"


def _request(each: Effect) -> str:
    code = "effect.request_opens" if each["after"] == "open" else "effect.request_ends"
    return say(code, state=each["state"], year=each["year"], status=str(each["after"]))


def _figure(each: Effect) -> str:
    code = "effect.figure_follows" if each["follows"] else "effect.figure"
    about = {name: each[name] for name in ("state", "year", "figure", "before", "sent_by")}
    return say(code, after="withdrawn" if each["after"] is None else each["after"], **about)


def _accident(each: Effect) -> str:
    return say("effect.accident_dropped", date=each["date"], state=each["state"], fwsi=each["fwsi"])


def _provisional(each: Effect) -> str:
    code = "effect.becomes_provisional" if each["provisional"] else "effect.becomes_final"
    return say(code, result=_result(each))


def _reminder(each: Effect) -> str:
    code = "round.effect_disregard" if each["retracted"] else "round.effect_reminded"
    return say(code, state=each["state"], year=each["year"], names=each["to"])


def _unreached(found: Sequence[Effect]) -> Iterator[str]:
    """All in one line, so that no limit on the lines hides one."""
    if states := sorted({each["state"] for each in found if each["to"] == []}):
        yield say("round.effect_unreached", count=len(states), states=states)


def _erased(each: Effect) -> str:
    return f"the {each['step']} by {each['by']} ({each['request']}) loses its file {each['file']}"


def _consultation(each: Effect) -> str:
    about = {name: each[name] for name in ("state", "year", "due")}
    if each["change"] == "retracted":
        stands = each["answer"] or ("awaited" if each["due"] else "removed")
        return say(f"consultation.effect_back_to_{stands}", **about)
    what = each["answer"] if each["change"] == "answered" else each["change"]
    return say(f"consultation.effect_{what}", **about)


def _some(
    found: Sequence[Effect], line: Callable[[Effect], str], noun: str, most: int
) -> Iterator[str]:
    shown = found if len(found) == most + 1 else found[:most]
    yield from map(line, shown)
    if rest := found[len(shown) :]:
        states = sorted({each["state"] for each in rest})
        yield say(f"text.more_{noun}", count=len(rest), states=states)


def _is_routine(move: Effect) -> bool:
    """A result that comes or goes with its year, and calls for no action."""
    sides = {move["before"], move["after"]}
    return None in sides and sides.isdisjoint(_DETERIORATIONS)


def _routine(moves: Sequence[Effect], noun: str) -> Iterator[str]:
    for side, other, said in (
        ("before", "after", f"new {noun}"),
        ("after", "before", f"{noun} are gone"),
    ):
        if found := [each for each in moves if each[side] is None and _is_routine(each)]:
            first, last = (pick(each["year"] for each in found) for pick in (min, max))
            years = f"{first} to {last}" if first < last else first
            counts = Counter(_plain(each[other]) for each in found)
            parts = ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())
            yield f"{len(found)} {said} for {years}: {parts}"


def _values(values: Sequence[Effect], most: int) -> Iterator[str]:
    for each in values[:most]:
        yield f"{each['name']}: {each['before'] or 'none'} -> {each['after'] or 'none'}"
    if values[most:]:
        yield f"and {len(values) - most} more values"


def effects_in_words(effects: Effect, most: int = 5) -> list[str]:
    """At most about `most` lines of each kind."""
    moves, verdicts = effects["outcomes"], effects["verdicts"]
    published = [each for each in verdicts if not _is_routine(each)]
    lines = [
        *map(_erased, effects.get("erased", ())),  # All of them: it cannot be taken back.
        *_some(effects["cases"], _case, "cases", most),
        *_some(published, _published_outcome, "verdicts", most),
        *_some([each for each in moves if not _is_routine(each)], _outcome, "outcomes", most),
    ]
    if years := effects["published_years"]:
        lines.append(f"published years that now differ from their drafts: {listing(years, 40)}")
    moved = {_result(each) for each in moves}
    only_provisional = [each for each in effects["provisional"] if _result(each) not in moved]
    consulted, reminded = effects.get("consultations", []), effects.get("reminders", [])
    return [
        *lines,
        *commentary_effects(effects.get("commentary", ())),
        *_some(effects["figures"], _figure, "figures", most),
        *_values(effects["values"], most),
        *_some(effects["accidents"], _accident, "accidents", most),
        *_some(effects["requests"], _request, "requests", most),
        *_some(consulted, _consultation, "consultations", most),
        *_some(only_provisional, _provisional, "results", most),
        *_some([each for each in reminded if each["to"]], _reminder, "reminders", most),
        *_unreached([*consulted, *reminded]),
        *_routine(verdicts, "published results"),
        *_routine(moves, "draft results"),
    ]
