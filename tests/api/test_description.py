"""The API against its own description, with generated requests."""

import asyncio
import os
import subprocess
import sys
from pathlib import Path

import pytest

CHECKS = "not_a_server_error,status_code_conformance"
CHECKS += ",content_type_conformance,response_schema_conformance"


@pytest.fixture
async def context(new_context):
    return await new_context(requests_per_minute=10**6, failed_sign_ins_per_minute=10**6)


@pytest.mark.parametrize(
    "who", ["agency", "commission", "QO", "auditor", "consumer", "administrator"]
)
async def test_no_500_and_no_answer_that_the_description_does_not_allow(site, tmp_path, who):
    await site.load_example(2026)
    # Real names reach further than random ones. Nothing waits, and little is simulated.
    (tmp_path / "schemathesis.toml").write_text(
        """[parameters]
"path.year" = 2026
"path.state" = "QO"
"path.case" = "QO-2026-employees"
"path.ending" = "html"
"query.wait" = 0
"query.draws" = 100
"""
    )
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{site.url}/openapi.json"]
    command += ["--header", f"Authorization: Bearer {await site.token(who)}", "--checks", CHECKS]
    command += [
        "--phases",
        "fuzzing",
        "--max-examples",
        os.environ.get("RAILCST_TEST_EXAMPLES", "10"),
        "--seed",
        "1",
    ]
    command += ["--suppress-health-check", "all", "--no-shrink", "--max-redirects", "0"]
    done = await asyncio.to_thread(
        subprocess.run, command, cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-8000:]
