"""The public Python names as plain data, and what in them would break a caller."""

import ast
import dataclasses
import importlib
import inspect
import pkgutil
from enum import Enum
from functools import cached_property

import railcst.advice

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def _defined_in(module):
    """What a module only imports is no part of its interface."""
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.AnnAssign):
            yield node.target.id
        elif isinstance(node, ast.Assign):
            yield from (n.id for n in ast.walk(node.targets[0]) if isinstance(n, ast.Name))


def public_names():
    for package in ("railcst.method", "railcst.formats"):
        for name in importlib.import_module(package).__all__:
            yield f"{package}:{name}"
    below = pkgutil.iter_modules(railcst.advice.__path__, "railcst.advice.")
    for module in ("railcst.advice", *(each.name for each in below)):
        for name in _defined_in(importlib.import_module(module)):
            if "._" not in module and not name.startswith("_"):
                yield f"{module}:{name}"


def _default(value):
    if isinstance(value, Enum):
        return repr(value.value)
    # Such an object may gain fields, which would change how it prints.
    return type(value).__name__ if dataclasses.is_dataclass(value) else repr(value)


def _parameters(function):
    found = []
    for parameter in inspect.signature(function).parameters.values():
        found.append({"name": parameter.name, "kind": parameter.kind.name})
        if parameter.default is not parameter.empty:
            found[-1]["default"] = _default(parameter.default)
    return found


def _members(cls):
    found = {}
    for base in reversed(cls.__mro__):
        if base.__module__.startswith("railcst"):
            found |= {name: {} for name in inspect.get_annotations(base)}
            for name, member in vars(base).items():
                if name.startswith("_"):
                    continue
                if isinstance(member, Enum):
                    found[name] = {"value": member.value}
                elif inspect.isroutine(member) and not isinstance(member, cached_property):
                    found[name] = {"parameters": _parameters(getattr(cls, name))}
                else:
                    found[name] = {}
    return {name: found[name] for name in sorted(found) if not name.startswith("_")}


def _described(thing):
    if inspect.isclass(thing) and thing.__module__.startswith("railcst"):
        described = {"members": _members(thing)}
        if not issubclass(thing, Enum) and inspect.isfunction(thing.__init__):
            described["parameters"] = _parameters(thing)
        return described
    return {"parameters": _parameters(thing)} if inspect.isroutine(thing) else {}


def describe(names):
    """A name that is gone is left out. One that its module now imports still counts."""
    found = {}
    for full_name in names:
        module, name = full_name.split(":")
        try:
            found[full_name] = _described(getattr(importlib.import_module(module), name))
        except (ImportError, AttributeError):
            continue
    return found


def _call_breaks(old, new):
    by_name = {each["name"]: each for each in new}
    for place, before in enumerate(old):
        name, now = before["name"], by_name.get(before["name"])
        if now is None:
            yield f"parameter {name} is gone"
            continue
        if before["kind"] in POSITIONAL and new.index(now) != place:
            yield f"parameter {name} has moved"
        if now["kind"] not in (before["kind"], "POSITIONAL_OR_KEYWORD"):
            yield f"parameter {name} is passed in another way"
        if "default" in before and before["default"] != now.get("default"):
            yield f"parameter {name} has another default"
    known = {each["name"] for each in old}
    for now in new:
        if now["name"] not in known and "default" not in now and "VAR_" not in now["kind"]:
            yield f"parameter {now['name']} is new and required"


def breaks(released, today):
    for name, old in released.items():
        if name not in today:
            yield f"{name}: is gone"
            continue
        new = today[name]
        if old.get("value") != new.get("value"):
            yield f"{name}: has another value"
        if "parameters" in old and "parameters" not in new:
            yield f"{name}: cannot be called"
        elif "parameters" in old:
            for found in _call_breaks(old["parameters"], new["parameters"]):
                yield f"{name}: {found}"
        for found in breaks(old.get("members", {}), new.get("members", {})):
            yield f"{name}.{found}"
