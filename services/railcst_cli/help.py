"""Which commands a group has, and how `--help` reads."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from typer import Typer
from typer.core import TyperArgument, TyperGroup, TyperOption
from typer.main import get_group

from .contents import COMMANDS

_WORDS = {"bool": "", "str": "TEXT", "int": "NUMBER", "float": "NUMBER", "path": "PATH"}


class WithSteps(TyperGroup):
    """Its steps' commands are made only when they are asked for, so that others start quickly."""

    is_complete = False

    def _late_commands(self) -> Mapping[str, Any]:
        from .step_commands import step_commands

        return step_commands(self.name or "", self.commands)

    def _complete(self) -> None:
        if not self.is_complete:
            self.commands.update(self._late_commands())
            self.is_complete = True

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in self.commands:
            self._complete()
        return super().get_command(ctx, cmd_name)

    def list_commands(self, ctx: Any) -> list[str]:
        self._complete()
        return super().list_commands(ctx)


def group(text: str, kind: type[WithSteps] = WithSteps) -> Typer:
    return Typer(cls=kind, help=text, no_args_is_help=True)


class Root(WithSteps):
    """It imports a module of commands only when one of them is asked for."""

    def _load(self, name: str) -> None:
        module = COMMANDS[name].module
        if name in self.commands or module is None:
            return
        app: Typer = import_module(f"{__package__}.commands.{module}").app
        holder = Typer()
        is_group = isinstance(app.info.help, str)
        holder.add_typer(app, name=name if is_group else "")
        self.commands.update(get_group(holder).commands)

    def _late_commands(self) -> Mapping[str, Any]:
        from .step_commands import step_commands

        return step_commands("", [name for name, listed in COMMANDS.items() if listed.module])

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        # For a mistyped name, Typer suggests one of those that are loaded.
        for name in [cmd_name] if cmd_name in COMMANDS else COMMANDS:
            self._load(name)
        return super().get_command(ctx, cmd_name)

    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        from .first_help import show_first_help

        options = {each.opts[0]: getattr(each, "help", "") for each in self.get_params(ctx)}
        show_first_help(self.get_usage(ctx), self.help or "", options)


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
