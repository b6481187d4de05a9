"""The command line as plain data, and what in it would break a script."""

from enum import Enum
from pathlib import Path
from typing import Literal, get_args, get_origin

import typer

from railcst_cli.main import app

# A script that worked before depends on each of these.
FIXED = ("type", "default", "flag", "multiple")


def _plain(value):
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Path):
        return str(value)
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value] or None
    return value


def _type_and_choices(annotation):
    if get_origin(annotation) is list:
        return _type_and_choices(get_args(annotation)[0])
    if get_origin(annotation) is Literal:
        return "choice", sorted(get_args(annotation))
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        return "choice", sorted(each.value for each in annotation)
    return annotation.__name__, []


def _parameter(parameter):
    kind, choices = _type_and_choices(parameter.type_descriptor.annotation)
    variables = parameter.envvar or []
    described = {
        "type": kind,
        "choices": choices,
        "required": parameter.required,
        "default": _plain(parameter.default),
        "flag": getattr(parameter, "is_flag", False),
        "multiple": parameter.multiple or parameter.nargs == -1,
        "environment": [variables] if isinstance(variables, str) else list(variables),
        "min": parameter.min,
        "max": parameter.max,
    }
    if parameter.param_type_name == "option":
        described |= {"spellings": parameter.opts, "negations": parameter.secondary_opts}
    else:
        described |= {"name": parameter.name}
    return {key: value for key, value in described.items() if _is_set(value)}


def _is_set(value):
    return value is not None and value is not False and value != []


def describe(command=None, name="railcst"):
    """Every command by its full name. What is null, false or empty is left out."""
    command = command or typer.main.get_command(app)
    parameters = [_parameter(each) for each in command.params]
    found = {
        name: {
            "arguments": [each for each in parameters if "name" in each],
            "options": [each for each in parameters if "spellings" in each],
        }
    }
    for word in sorted(command.list_commands(None) if hasattr(command, "commands") else ()):
        found |= describe(command.get_command(None, word), f"{name} {word}")
    return found


def _parameter_breaks(old, new):
    for key in FIXED:
        if old.get(key) != new.get(key):
            yield f"{key} was {old.get(key)!r} and is {new.get(key)!r}"
    for key in ("spellings", "negations", "choices", "environment"):
        for lost in sorted(set(old.get(key, [])) - set(new.get(key, []))):
            yield f"{lost} is gone from its {key}"
    if new.get("required") and not old.get("required"):
        yield "is newly required"
    if "min" in new and new["min"] > old.get("min", float("-inf")):
        yield "min is higher"
    if "max" in new and new["max"] < old.get("max", float("inf")):
        yield "max is lower"


def _command_breaks(old, new):
    # Arguments are told apart by their place, since nobody types their names.
    pairs = list(zip(old["arguments"], new["arguments"], strict=False))
    for lost in old["arguments"][len(pairs) :]:
        yield f"{lost['name']} is gone"
    names = [each["name"] for each in new["arguments"]]
    for place, argument in enumerate(old["arguments"]):
        if argument["name"] in names and names.index(argument["name"]) != place:
            yield f"{argument['name']} has moved"
    by_spelling = {word: each for each in new["options"] for word in each["spellings"]}
    for option in old["options"]:
        if option["spellings"][0] in by_spelling:
            pairs.append((option, by_spelling[option["spellings"][0]]))
        else:
            yield f"{option['spellings'][0]} is gone"
    for before, now in pairs:
        for found in _parameter_breaks(before, now):
            yield f"{_name(before)}: {found}"
    kept = [now for _, now in pairs]
    for added in new["arguments"] + new["options"]:
        if added not in kept and added.get("required"):
            yield f"{_name(added)} is new and required"


def _name(parameter):
    return parameter.get("name") or parameter["spellings"][0]


def breaks(released, today):
    for name, command in released.items():
        if name not in today:
            yield f"{name} is gone"
            continue
        for found in _command_breaks(command, today[name]):
            yield f"{name} {found}"
