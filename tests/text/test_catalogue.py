import ast
import pickle
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from pydantic import TypeAdapter

from railcst.formats import Remark
from railcst.text import catalogue, code_of, listing, quote, say
from railcst.text.models import Coded

ROOT = Path(__file__).parents[2]
STYLES = {*catalogue.SEPARATORS, *catalogue.TYPES, "number", "name", "either"}


@pytest.fixture(scope="module")
def nodes():
    paths = [path for room in ("shared", "services") for path in (ROOT / room).rglob("*.py")]
    return [(path, node) for path in paths for node in ast.walk(ast.parse(path.read_text()))]


def templates(code):
    entry = catalogue.entry(code)
    return [entry] if isinstance(entry, str) else [entry["one"], entry["other"]]


def names_in(code):
    found = {name for each in templates(code) for _, name, _ in catalogue.placeholders(each)}
    return found - {None} | ({"count"} if len(templates(code)) > 1 else set())


def codes_in(argument):
    if isinstance(argument, ast.IfExp):
        return [*codes_in(argument.body), *codes_in(argument.orelse)]
    return [argument.value] if isinstance(argument, ast.Constant) else []


def test_each_message_is_given_what_its_words_need(nodes):
    calls = [(p, n) for p, n in nodes if getattr(getattr(n, "func", None), "id", "") == "say"]
    assert calls
    for path, call in calls:
        given = {each.arg for each in call.keywords}
        for code in codes_in(call.args[0]):
            assert code in catalogue.codes(), f"{path}:{call.lineno}"
            assert None in given or names_in(code) <= given, f"{path}:{call.lineno}"


def test_each_entry_is_used_and_well_formed(nodes):
    spelled = {node.value for _, node in nodes if isinstance(node, ast.Constant)}
    starts = tuple(
        node.values[0].value
        for _, node in nodes
        if isinstance(node, ast.JoinedStr)
        and isinstance(node.values[0], ast.Constant)
        and "." in node.values[0].value
    )
    for code in catalogue.codes():
        assert code in spelled or code.startswith(starts), code
        for template in templates(code):
            assert "!r}" not in template, f"{code}: pass quote(value)"
            assert {style for _, _, style in catalogue.placeholders(template)} <= STYLES, code


def test_a_message_keeps_its_code_through_errors_processes_and_json():
    message = listing([quote("it's"), Fraction(1, 4), 3], 2)
    assert message == '"it\'s", 0.25 and 1 more'
    assert code_of(ValueError(message)) == "text.list_and_more"
    assert pickle.loads(pickle.dumps(message)).parameters == message.parameters
    assert (
        Coded.model_validate_json(Coded(text=message).model_dump_json()).text.code == message.code
    )


def test_stored_words_give_way_to_todays():
    remark, adapter = Remark("a.csv", "row 2", say("text.list", items=[1, 2])), TypeAdapter(Remark)
    stored = adapter.dump_json(remark).replace(b"1, 2", b"older words")
    assert adapter.validate_json(stored) == remark
    assert adapter.validate_json(stored.replace(b"text.list", b"text.x")).cause == "older words"
    assert replace(remark, cause="my own") == Remark("a.csv", "row 2", "my own")
