"""The command of each step, from its declaration."""

from collections.abc import Callable, Collection, Mapping
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

from railcst.events import STEPS, Request, RequestWithFiles, Role
from railcst.events.approvals import SendBack
from railcst.events.retractions import Retract
from railcst.steps import Input, Shape, inputs_of

from .errors import UsageError
from .options import Format, StepOptions, Style, command, pairs
from .steps import approving_role, author_role, take_step

_Documents = Annotated[list[Path] | None, Option("--document", help="A file to attach.")]
_TYPES: dict[Shape, Any] = {
    "number": int,
    "check": bool,
    "yes_no": bool,
    "measures": list[str],
    "limits": list[str],
    "states": list[str],
}
_EXAMPLES: dict[Shape, str] = {
    "date": "Such as 2027-06-30.",
    "accident": '"2024-07-18 passengers_killed=3 ...", or none.',
    "measures": '"What | owner | 2027-06-30".',
    "limits": "YEAR=VALUE; none removes them.",
}


def _accident(text: str) -> object:
    if text.strip().lower() == "none":
        return "none"
    date, *counts = text.replace(",", " ").split() or [""]
    numbers = {k: int(v) if v.isdecimal() and len(v) < 12 else v for k, v in pairs(counts).items()}
    return {"date": date, "casualties": numbers}


def _measures(given: list[str]) -> object:
    rows = [[part.strip() for part in each.rsplit("|", 2)] for each in given]
    if any(len(row) != 3 for row in rows):
        raise UsageError('--measure takes "what | owner | date"')
    return [dict(zip(("measure", "owner", "due"), row, strict=True)) for row in rows]


_READERS: dict[Shape, Callable[[Any], object]] = {
    "accident": _accident,
    "measures": _measures,
    "limits": pairs,
    "states": lambda given: ",".join(given or ()),
}


def _keyword(name: str, annotation: Any, default: object = Parameter.empty) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _parameter(field: Input, default: object) -> Parameter:
    ask, kind = field.ask, _TYPES.get(field.shape, str)
    text = " ".join(filter(None, (f"{ask.label}.", ask.hint, _EXAMPLES.get(field.shape))))
    if ask.argument:
        return _keyword(field.name, Annotated[kind, Argument(help=text)], default)
    if field.choices:
        kind = Literal[field.choices]
    # Left to itself, Typer would give a plain flag a --no- twin, and call a measure --measures.
    flags = {
        "check": [f"--{field.name.replace('_', '-')}"],
        "measures": ["--measure"],
        "states": ["--state"],
    }
    option = Option(*flags.get(field.shape, ()), help=text, rich_help_panel=ask.group or None)
    return _keyword(field.name, Annotated[kind, option], default)


def _default(kind: type[Request], field: Input) -> object:
    if field.shape in ("limits", "states"):
        return None
    return Parameter.empty if field.required else kind.model_fields[field.name].default


async def _operator_role(kind: type[Request], body: Mapping[str, Any], where: StepOptions) -> str:
    """The role in which a local operator takes the step, unless --as gives another."""
    if kind is Retract:
        return await author_role(where, body["request"])
    if kind is SendBack:
        return await approving_role(where, body["request"])
    for role in (Role.AGENCY, Role.COMMISSION):
        if role in kind.roles:
            return role
    return f"authority:{body.get('state') or body.get('case', '')[:2]}"


def _function_of(kind: type[Request]) -> Callable[..., Any]:
    fields = [each for each in inputs_of(kind) if not each.ask.hidden]

    async def take(where: StepOptions, style: Style, **given: Any) -> None:
        body = {}
        for field in fields:
            value = given[field.name]
            if field.shape in _READERS:
                body[field.name] = _READERS[field.shape](value)
            # Only what was given, so that a portal of an earlier release takes it too.
            elif value != _default(kind, field):
                body[field.name] = value.strip() if field.name == "request" else value
        role = await _operator_role(kind, body, where)
        await take_step(where, style, role, kind.step.path, body, given.get("documents") or ())

    parameters = [_parameter(each, _default(kind, each)) for each in fields]
    if issubclass(kind, RequestWithFiles):
        parameters.append(_keyword("documents", _Documents, None))
    parameters += [_keyword("where", StepOptions), _keyword("style", Format, Style.TABLE)]
    take.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    roles = " or ".join(role.capitalize() for role in kind.roles)
    summary = kind.__doc__ or ""
    take.__doc__ = f"{roles}: {summary[:1].lower()}{summary[1:]}\n\n{kind.step.intro}"
    return take


def step_commands(group: str, written_by_hand: Collection[str]) -> Mapping[str, Any]:
    """Those that come straight after `railcst GROUP`, by name."""
    app = typer.Typer()
    for kind in STEPS.values():
        parent, _, name = kind.step.command.rpartition(" ")
        if parent == group and name not in written_by_hand:
            command(app, name)(_function_of(kind))
    return typer.main.get_group(app).commands
