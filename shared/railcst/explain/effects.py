"""A receipt's effects in a few lines, worst first. It takes them as the API gives them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from railcst.text import joined, listing, local, say

from .commentary import commentary_effects

Effect = Mapping[str, Any]
_DETERIORATIONS = {"possible_deterioration", "probable_deterioration"}
# The code words of these lines that no declaration lists.
local.terms("no_result", "opened", "raised", "lowered", "updated", "withdrawn", "closed", "overdue")
local.terms("report_received", "plan_received", "plan_declined", "opinion_asked", "opinion_given")
local.terms("extended", "step_retracted")


def _result(each: Effect) -> str:
    return say("effect.result", state=each["state"], year=each["year"], category=each["category"])


def _outcome(each: Effect, code: str = "effect.outcome") -> str:
    before, after = (each[side] or "no_result" for side in ("before", "after"))
    return say(code, result=_result(each), before=before, after=after)


def _published_outcome(each: Effect) -> str:
    return _outcome(each, "effect.published_outcome")


def _case(each: Effect) -> str:
    if each["after"] == "closed" and each["change"] != "closed":
        # Earlier releases recorded `opened` for a withdrawn case that came back closed.
        change = "updated" if each["change"] == "opened" else each["change"]
        return say("effect.case_stays_closed", case=each["id"], change=change)
    owed = (say("effect.due", item=item, due=due) for item, due in each["awaited"].items())
    change = each["change"].replace("-", "_")
    return joined((say("effect.case", case=each["id"], change=change), *owed), "clauses")


def _request(each: Effect) -> str:
    code = "effect.request_opens" if each["after"] == "open" else "effect.request_ends"
    return say(code, state=each["state"], year=each["year"], status=str(each["after"]))


def _figure(each: Effect) -> str:
    code = "effect.figure_follows" if each["follows"] else "effect.figure"
    about = {name: each[name] for name in ("state", "year", "figure", "before", "sent_by")}
    return say(
        code, after=say("effect.withdrawn") if each["after"] is None else each["after"], **about
    )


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
    return say("effect.erased", **{name: each[name] for name in ("step", "by", "request", "file")})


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


def _routine(moves: Sequence[Effect], new: str, gone: str) -> Iterator[str]:
    for side, other, code in (("before", "after", new), ("after", "before", gone)):
        if found := [each for each in moves if each[side] is None and _is_routine(each)]:
            first, last = (pick(each["year"] for each in found) for pick in (min, max))
            years = say("submission.years", first=first, last=last) if first < last else first
            counts = Counter(each[other] for each in found)
            parts = [
                say("effect.so_many", number=n, outcome=each) for each, n in counts.most_common()
            ]
            yield say(code, number=len(found), years=years, outcomes=parts)


def _values(values: Sequence[Effect], most: int) -> Iterator[str]:
    for each in values[:most]:
        before, after = (each[side] or say("effect.no_value") for side in ("before", "after"))
        yield say("effect.value", name=each["name"], before=before, after=after)
    if values[most:]:
        yield say("text.more_values", count=len(values) - most)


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
        lines.append(say("effect.published_years", years=listing(years, 40)))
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
        *_routine(verdicts, "effect.new_published", "effect.published_gone"),
        *_routine(moves, "effect.new_drafts", "effect.drafts_gone"),
    ]
