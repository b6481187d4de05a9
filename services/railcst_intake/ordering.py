"""Keeping submissions in their order."""

from railcst.deciding import RefusedError
from railcst.events.returns import AccidentsRevised, ReturnRevised
from railcst.text import say


def check_not_superseded(held: ReturnRevised | AccidentsRevised | None, position: int) -> None:
    """A parked request can be retried after later ones, and must not undo them."""
    if held and held.submitted_at > position:
        raise RefusedError(say("request.superseded", stream=held.stream(*held.path)))
