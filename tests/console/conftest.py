import os
import shutil

import pytest
from playwright.async_api import async_playwright

from tests.support.browser import Visitor


@pytest.fixture
async def browser(site):
    """Opens a browser for somebody, whose pages are all checked."""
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

        async def new_visitor(with_axe=True, **options):
            visitors.append(Visitor(await browser.new_page(base_url=site.url, **options), with_axe))
            return visitors[-1]

        yield new_visitor
        await browser.close()
    assert [fault for each in visitors for fault in each.faults] == []


@pytest.fixture
def visit(site, browser):
    """Signs somebody in by a token."""

    async def sign_in(who, **options):
        visitor = await browser(**options)
        await visitor.open(f"/sign-in?token={await site.token(who)}")
        return visitor

    return sign_in
