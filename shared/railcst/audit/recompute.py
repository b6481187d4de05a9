"""Working one event out again, and saying how the result differs."""

from collections.abc import Iterable, Iterator
from typing import Any

from railcst.deciding import Deciders, Ledger
from railcst.deciding.decider import writer_of
from railcst.events import Event, Fact
from railcst.legacy.wording import as_released
from railcst.text import quote


def _differences(recorded: Any, expected: Any, path: str) -> Iterator[str]:
    if isinstance(recorded, list) and isinstance(expected, list):
        recorded, expected = dict(enumerate(recorded)), dict(enumerate(expected))
    if isinstance(recorded, dict) and isinstance(expected, dict):
        for key in recorded | expected:
            part, label = recorded.get(key), key
            if isinstance(part, dict) and isinstance(key, int) and "category" in part:
                label = f"{part.get('state', '')} {part['category']}".strip()
            yield from _differences(part, expected.get(key), f"{path}/{label}")
    elif recorded != expected:
        yield f"{path[1:]} is recorded as {quote(recorded)}, but works out as {quote(expected)}"


def difference(recorded: Fact | None, expected: Fact | None) -> str | None:
    if recorded == expected:
        return None
    if expected is None:
        return "nothing before it in the log leads to it"
    if recorded is None:
        return f"{expected.stream(*expected.path)} should have been recorded"
    if recorded.kind != expected.kind:
        return f"it should be a {expected.kind}"
    # Messages are compared by code and parameters, or by the words that an earlier release stored.
    was, due = (as_released(each.model_dump(mode="json")) for each in (recorded, expected))
    return None if was == due else next(_differences(was, due, ""), "its data differ")


def check_reaction(
    deciders: Deciders, event: Event[Fact], inputs: Iterable[Event[Fact]], cause: Event[Fact] | None
) -> str | None:
    decider = writer_of(deciders, type(event.data))
    try:
        expected = (
            decider.recompute(Ledger(inputs, event.begun_under), event, cause) if decider else None
        )
    except (LookupError, ValueError) as error:
        return f"it cannot be worked out from the inputs that it names: {error!r}"
    return difference(event.data, expected)
