"""How `--help` reads."""

from collections.abc import Callable
from typing import Any

from typer.core import TyperArgument, TyperGroup, TyperOption

PANELS = {
    "On files, with no server": "demo example console calc run convert template download",
    "For a state's authority": "submit returns doubts cases keys",
    "For the Agency and the Commission": "targets assessment approvals rules erase",
    "For whoever takes a step": "receipt receipts retract document",
    "For auditors and other readers": "explain report advice audit notifications",
    "For whoever runs the system": "up serve migrate topics status parked people token describe",
}
_PANEL_OF = {name: panel for panel, names in PANELS.items() for name in names.split()}
_WORDS = {"bool": "", "str": "TEXT", "int": "NUMBER", "float": "NUMBER", "path": "PATH"}


class ByUser(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        for name, command in self.commands.items():
            command.rich_help_panel = _PANEL_OF[name]  # type: ignore[attr-defined]
        return sorted(self.commands, key=list(_PANEL_OF).index)


def _in_plain_words(display: Callable[..., str]) -> Callable[..., str]:
    def plain(*arguments: Any) -> str:
        kind = display(*arguments).strip("<>").removesuffix(" range")
        element = kind.removeprefix("list[").removesuffix("]")
        return _WORDS.get(element.lower(), element) + "..." * (element != kind)

    return plain


def drop_python_types() -> None:
    """Typer prints <bool> and <list[str]>, and has no setting against it."""
    for kind in (TyperOption, TyperArgument):
        if display := getattr(kind, "display_type", None):
            kind.display_type = _in_plain_words(display)  # type: ignore[method-assign]
