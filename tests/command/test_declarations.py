"""A step's route, form and command all come from its declaration."""

import subprocess
import sys

import pytest

from railcst.events import KINDS, STEPS, Request
from railcst.events.inbound import PassKeys, RegisterKey, RevokeKey, SubmitSigned
from railcst.events.returns import ReviewAccidents, Submit
from railcst.events.targets import UpgradeMethod
from railcst.steps import inputs_of
from railcst_cli.contents import COMMANDS
from railcst_portal.app import routes
from railcst_portal.console import steps as console
from railcst_portal.console.forms import form_of
from tests.released.commands import describe

WITHOUT_FORM = {Submit, RegisterKey, RevokeKey}
NOT_ASKED_FOR = {"reason", "files", "options", "public_key", "without_targets", "only_if_refused"}


@pytest.fixture(scope="module")
def commands():
    return describe()


@pytest.fixture(scope="module")
def api():
    return routes().openapi()["paths"]


@pytest.mark.parametrize("path", STEPS)
def test_a_declared_step_has_its_route_its_form_and_its_command(path, api, commands):
    kind = STEPS[path]
    asked = {each.name for each in inputs_of(kind)}
    assert kind.model_fields.keys() - asked <= NOT_ASKED_FOR

    assert "dry_run" in {each["name"] for each in api[f"/api/v1{path}"]["post"]["parameters"]}

    forms = [each for each in console.router.routes if each.path == f"/steps{path}"]
    methods = {method for each in forms for method in each.methods}
    assert methods == (set() if kind in WITHOUT_FORM else {"GET", "POST"})
    assert asked <= {each.name.partition(".")[0] for each in form_of(kind, {}).flat}

    command = commands[f"railcst {kind.step.command}"]
    offered = {each["name"] for each in command["arguments"]}
    offered |= {each["spellings"][0][2:].replace("-", "_") for each in command["options"]}
    typed = {each.name for each in inputs_of(kind) if not each.ask.hidden}
    spelled = {"measures": "measure", "set_name": "set", "states": "state"}
    assert {"dry_run", *(spelled.get(name, name) for name in typed)} <= offered


def test_every_request_that_a_user_makes_is_declared_under_a_path_and_a_command_of_its_own():
    requests = {kind for kind in KINDS.values() if issubclass(kind, Request)}
    for kind in requests - {ReviewAccidents, UpgradeMethod, SubmitSigned, PassKeys}:
        assert issubclass(kind, STEPS[kind.step.path])
    assert len({kind.step.command for kind in STEPS.values()}) == len(STEPS)


def test_the_first_help_lists_every_step_that_is_in_no_group():
    ungrouped = {kind.step.command for kind in STEPS.values() if " " not in kind.step.command}
    assert {name for name, listed in COMMANDS.items() if not listed.module} == ungrouped - {
        "submit"
    }


@pytest.mark.parametrize("words", ["--help", "cases list --help", "submit --help"])
def test_other_commands_start_without_loading_the_declarations(words):
    command = [sys.executable, "-X", "importtime", "-m", "railcst_cli", *words.split()]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "railcst_cli.help" in imports and "railcst.events" not in imports
