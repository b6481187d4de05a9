import asyncio
import os

from tests.support.data import REAL, assert_agrees, needs_real_data, railcst


@needs_real_data
async def test_the_real_returns_give_the_expected_results(stack):
    files = {
        name: (REAL / f"{name}.csv").read_bytes()
        for name in ("europe-returns", "published-targets")
    }
    await stack.submit(files["europe-returns"])
    await stack.do("commission", "/targets/load", {"targets.csv": files["published-targets"]})
    environment = os.environ | {
        "RAILCST_URL": stack.url,
        "RAILCST_TOKEN": await stack.token("agency"),
    }
    lines = []
    for year in range(2016, 2027):
        command = ("assessment", "show", year, "--format", "csv")
        shown = await asyncio.to_thread(railcst, *command, env=environment)
        lines += shown.stdout.splitlines()[bool(lines) :]
    assert_agrees("\n".join(lines), "assess-published-2016-2026.csv")
