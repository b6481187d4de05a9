import os
import shutil

import pytest
from playwright.async_api import async_playwright

from tests.support.browser import Visitor


@pytest.fixture
async def visit(site):
    """Signs somebody in, in a browser of their own."""
    names = (
        os.environ.get("RAILCST_TEST_BROWSER", "chromium"),
        "chromium-browser",
        "google-chrome",
    )
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("Chromium is not on the PATH; RAILCST_TEST_BROWSER can name it")
    visitors = []
    async with async_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        browser = await playwright.chromium.launch(executable_path=program, args=quiet)

        async def sign_in(who, **options):
            visitors.append(
                visitor := Visitor(await browser.new_page(base_url=site.url, **options))
            )
            await visitor.open(f"/sign-in?token={await site.token(who)}")
            return visitor

        yield sign_in
        await browser.close()
    assert [fault for each in visitors for fault in each.faults] == []
