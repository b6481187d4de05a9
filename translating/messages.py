"""Every text that an authority or the public can read, collected from the source."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from railcst.text import catalogue, local
from railcst.text.language import forms_of
from railcst.text.templates import translating

from .declarations import Found, of_declarations

ROOT = Path(__file__).parents[1]
_STAFF_TASKS = (
    *("setting_up", "people", "nobody_", "first_year", "targets", "history", "status_hidden"),
    *("collect_", "returns_", "unanswered_", "consult", "drafts_", "publish", "no_drafts"),
    *("corrections", "proposed_targets", "send_opinion", "close_case", "fill_gaps", "adopt"),
)
_FOR_STAFF = ("mail_server.", *(f"task.{each}" for each in _STAFF_TASKS))
"""The starts of codes that only the Agency, auditors and administrators see."""


def _files(pattern: str) -> Iterator[tuple[str, str]]:
    for path in sorted(
        each for room in ("shared", "services") for each in (ROOT / room).rglob(pattern)
    ):
        yield path.relative_to(ROOT).as_posix(), path.read_text("utf-8")


def _of_call(name: str, texts: list[str], place: str) -> Iterator[Found]:
    match name, texts:
        case "tr" | "tr_later" | "_" | "gettext", [text, *_]:
            yield Found(text, place)
        case "tr_count" | "ngettext", [one, other, *_]:
            yield Found((one, other), place)
        case "tr_in" | "pgettext", [context, text, *_]:
            yield Found(text, place, context)
        case "terms" | "term", _:
            yield from (Found(local.term(each), place, local.TERM) for each in texts)


def _of_python() -> Iterator[Found]:
    for place, source in _files("*.py"):
        calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda each: (each.lineno, each.col_offset)):
            name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
            constants = (each.value for each in call.args if isinstance(each, ast.Constant))
            if not name.endswith("gettext"):
                yield from _of_call(name, [e for e in constants if isinstance(e, str)], place)


def _of_templates() -> Iterator[Found]:
    environment = Environment(trim_blocks=True, lstrip_blocks=True)
    translating(environment, str)
    for place, source in _files("*.html"):
        for _, name, texts in extract_from_ast(environment.parse(source)):
            yield from _of_call(name, [each for each in forms_of(texts) if each], place)  # type: ignore[arg-type]


def _of_codes() -> Iterator[Found]:
    yield from (Found(catalogue.SEPARATORS[each], "lists") for each in ("and", "or"))
    for code in catalogue.codes():
        entry = catalogue.console_entry(code)
        if not code.startswith(_FOR_STAFF):
            yield Found(entry if isinstance(entry, str) else (entry["one"], entry["other"]), code)


def _has_words(found: Found) -> bool:
    return any(
        re.search(r"[A-Za-z]", re.sub(r"\{.*?\}", "", each)) for each in forms_of(found.text)
    )


def template() -> Catalog:
    """A catalogue with no translation. Each message names its code or its file."""
    messages = Catalog(project="railcst", charset="utf-8")
    for found in (*of_declarations(), *_of_codes(), *_of_python(), *_of_templates()):
        if _has_words(found):
            messages.add(found.text, locations=[(found.place, 0)], context=found.context)
    return messages
