"""Which commands a group has, and how `--help` reads."""

from collections.abc import Callable
from typing import Any

from typer import Typer
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

PANELS = {
    "On files, with no server": "demo example console calc run convert template download",
    "For a state's authority": "submit returns doubts cases keys",
    "For the Agency and the Commission": "round remind targets assessment approvals rules erase",
    "For whoever takes a step": "receipt receipts retract document",
    "For auditors and other readers": "explain report site advice audit notifications",
    "For whoever runs the system": (
        "up serve doctor migrate topics status parked people token describe"
    ),
}
# These come from declarations, which take too long to load for `railcst --help`.
TOP_LEVEL_STEPS = {
    "remind": "Mail the states whose return for a year is missing or incomplete.",
    "retract": "Take back an accepted step. The results become as if it had not been taken.",
    "erase": "Destroy the content of a step's files for good.",
}
_PANEL_OF = {name: panel for panel, names in PANELS.items() for name in names.split()}
_WORDS = {"bool": "", "str": "TEXT", "int": "NUMBER", "float": "NUMBER", "path": "PATH"}


class WithSteps(TyperGroup):
    """Its steps' commands are made only when they are asked for, so that others start quickly."""

    has_steps = False

    def _add_steps(self) -> None:
        if not self.has_steps:
            from .step_commands import step_commands

            self.commands.update(step_commands(self.name or "", self.commands))
            self.has_steps = True

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in self.commands:
            self._add_steps()
        return super().get_command(ctx, cmd_name)

    def list_commands(self, ctx: Any) -> list[str]:
        self._add_steps()
        return super().list_commands(ctx)


def group(text: str) -> Typer:
    return Typer(cls=WithSteps, help=text, no_args_is_help=True)


class ByUser(WithSteps):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        listed = {name: TyperCommand(name, help=text) for name, text in TOP_LEVEL_STEPS.items()}
        listed |= self.commands  # type: ignore[arg-type]
        for name, command in listed.items():
            command.rich_help_panel = _PANEL_OF[name]
        self.commands = {name: listed[name] for name in _PANEL_OF}
        self.has_steps = True
        super().format_help(ctx, formatter)


def _in_plain_words(display: Callable[..., str]) -> Callable[..., str]:
    def plain(*arguments: Any) -> str:
        kind = display(*arguments).strip("<>").removesuffix(" range")
        element = kind.removeprefix("list[").removesuffix("]")
        word = _WORDS.get(element.lower(), element)
        return word if element == kind else f"{word}..."

    return plain


def drop_python_types() -> None:
    """Typer prints <bool> and <list[str]>, and has no setting against it."""
    for kind in (TyperOption, TyperArgument):
        if display := getattr(kind, "display_type", None):
            kind.display_type = _in_plain_words(display)  # type: ignore[method-assign]
