"""What the manual says is so."""

import json
import re

import pytest
from openapi_spec_validator import validate

from railcst.events import STEPS
from railcst.settings import Settings
from tests.support.data import ROOT, railcst
from tests.support.processes import started, url_of
from tests.support.tutorial import follow_the_tutorial


@pytest.mark.slow
def test_the_tutorial_runs_and_prints_what_it_shows(tmp_path):
    with started("up", "--port", 0, cwd=tmp_path) as stack:
        url_of(stack)
        follow_the_tutorial(tmp_path)


def test_the_library_example_runs():
    (example,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/method.md").read_text(), re.DOTALL
    )
    exec(example, names := {})
    assert names["result"].trace.units


def test_every_setting_and_step_is_in_the_manual_and_every_link_leads_somewhere():
    operations, procedure, messages = (
        (ROOT / f"docs/{name}.md").read_text() for name in ("operations", "procedure", "messages")
    )
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in operations] == []
    undocumented = [path for path in STEPS if f"`{path[1:]}`" not in procedure]
    assert [path for path in undocumented if path.replace("/", " ") not in messages] == []
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), (page, target)


@pytest.mark.parametrize("name", ["openapi", "asyncapi"])
def test_the_published_description_is_the_code_s(name):
    file = f"docs/api/{name}.json"
    generated = json.loads(railcst("describe", name).stdout)
    assert json.loads((ROOT / file).read_text()) == generated, f"railcst describe {name} > {file}"
    if name == "openapi":
        validate(generated)
