"""Today's commands, routes, messages and Python names offer all that the release offered."""

import gzip
import json

import pytest

from railcst import formats, method
from railcst.events.asyncapi import asyncapi
from railcst_portal.app import routes
from tests.released import commands, names
from tests.released.descriptions import asyncapi_breaks, openapi_breaks
from tests.support.data import ROOT

GONE = object()
BREAKS = {
    "commands-2.json": commands.breaks,
    "openapi-2.json.gz": openapi_breaks,
    "asyncapi-2.json.gz": asyncapi_breaks,
    "python-2.json": names.breaks,
}
COMMANDS, OPENAPI, ASYNCAPI, PYTHON = BREAKS


def released(pin):
    content = (ROOT / "tests/frozen" / pin).read_bytes()
    return json.loads(gzip.decompress(content) if pin.endswith(".gz") else content)


def breaks(pin, today):
    return list(BREAKS[pin](released(pin), json.loads(json.dumps(today))))


def test_every_released_command_and_option_is_still_offered():
    assert breaks(COMMANDS, commands.describe()) == []


def test_every_released_route_is_still_offered():
    assert breaks(OPENAPI, routes().openapi()) == []


def test_every_released_message_is_still_offered():
    assert breaks(ASYNCAPI, asyncapi()) == []


def test_every_released_python_name_is_still_offered():
    pinned = released(PYTHON)
    assert breaks(PYTHON, names.describe(pinned)) == []
    for package in (method, formats):
        prefix = f"{package.__name__}:"
        exported = {name.removeprefix(prefix) for name in pinned if name.startswith(prefix)}
        assert exported - set(package.__all__) == set()


def changed(pin, path, value):
    """The release's own description, with one thing in it set or removed."""
    document = holder = released(pin)
    *way, last = [int(key) if key.isdigit() and key != "202" else key for key in path.split("|")]
    for key in way:
        holder = holder[key]
    if value is GONE:
        del holder[last]
    else:
        holder[last] = value
    return document


SCHEMAS, SUBMIT = "components|schemas", "paths|/api/v1/submissions|post"
NULL_OR_TEXT = {"anyOf": [{"type": "string"}, {"type": "null"}]}


@pytest.mark.parametrize(
    ("pin", "path", "value", "expected"),
    [
        (COMMANDS, "railcst audit replay", GONE, "railcst audit replay is gone"),
        (COMMANDS, "railcst convert|options|0", GONE, "--cells is gone"),
        (COMMANDS, "railcst convert|options|0|required", True, "--cells: is newly required"),
        (COMMANDS, "railcst convert|options|2|default", "traffic", "default was 'csi'"),
        (COMMANDS, "railcst convert|options|2|choices|0", GONE, "gone from its choices"),
        (COMMANDS, "railcst convert|arguments|0|multiple", GONE, "multiple was True"),
        (COMMANDS, "railcst doubts ask|arguments|0|name", "year", "year has moved"),
        (OPENAPI, SUBMIT, GONE, "POST /api/v1/submissions: is gone"),
        (OPENAPI, f"{SUBMIT}|responses|202", GONE, "202: is gone"),
        (OPENAPI, f"{SUBMIT}|parameters|0", GONE, "query wait: is gone"),
        (OPENAPI, f"{SUBMIT}|parameters|0|schema|maximum", 30, "maximum is lower"),
        (OPENAPI, f"{SUBMIT}|parameters|0|schema|default", 1, "the default was 5"),
        (OPENAPI, f"{SCHEMAS}|Publish|required", ["year", "why"], "why: is newly required"),
        (OPENAPI, f"{SCHEMAS}|Receipt|properties|status", GONE, "200.status: is gone"),
        (OPENAPI, f"{SCHEMAS}|Access|properties|name", NULL_OR_TEXT, "type null is new"),
        (OPENAPI, f"{SCHEMAS}|Role|enum|0", GONE, "value 'authority' is gone"),
        (ASYNCAPI, "channels|accidents|address", "other", "accidents.revised.v1: is gone"),
        (ASYNCAPI, f"{SCHEMAS}|Accident|properties|date", GONE, "date: is gone"),
        (ASYNCAPI, f"{SCHEMAS}|CaseNotice|properties|link|type", "object", "type string is gone"),
        (ASYNCAPI, f"{SCHEMAS}|InboundMessage|required", ["why"], "why: is newly required"),
        (PYTHON, "railcst.method:assess", GONE, "assess: is gone"),
        (PYTHON, "railcst.method:assess|parameters|0", GONE, "has moved"),
        (PYTHON, "railcst.formats:File|members|load", GONE, "File.load: is gone"),
        (PYTHON, "railcst.formats:Entry|parameters|6|default", GONE, "has another default"),
    ],
)
def test_a_planted_break_is_found(pin, path, value, expected):
    assert expected in "\n".join(breaks(pin, changed(pin, path, value)))


def test_a_schema_may_get_another_name_and_more_fields():
    today = changed(OPENAPI, f"{SCHEMAS}|Receipt|properties|more", {"type": "string"})
    renamed = json.dumps(today).replace('/Receipt"', '/Slip"').replace('"Receipt":', '"Slip":')
    assert breaks(OPENAPI, json.loads(renamed)) == []
