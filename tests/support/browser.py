"""A person at the console. Each kind of page that they reach is checked with axe-core."""

import re

from axe_playwright_python.async_playwright import Axe

_TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


class Visitor:
    def __init__(self, page, with_axe=True):
        self.page, self.faults, self._checked = page, [], set()
        self._with_axe = with_axe
        page.set_default_timeout(60_000)
        page.on("console", self._logged)
        page.on("request", self._requested)

    def _logged(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def _requested(self, request):
        if not request.url.startswith(("http://127.0.0.1", "file://")):
            self.faults.append(f"loads {request.url}")

    async def check(self):
        await self.page.wait_for_load_state()
        if not self._with_axe:
            return
        if (kind := re.sub(r"\d+", "", await self.page.title())) not in self._checked:
            self._checked.add(kind)
            options = {"runOnly": _TAGS, "resultTypes": ["violations"], "preload": False}
            found = (await Axe().run(self.page, options=options)).response["violations"]
            self.faults += ((kind, each["id"], each["nodes"][0]["html"]) for each in found)

    async def open(self, path):
        await self.page.goto(path)
        await self.check()

    async def follow(self, *names):
        for name in names:
            named = {"name": re.compile(f"^\\W*{re.escape(name)}")}
            target = self.page.get_by_role("link", **named).or_(
                self.page.get_by_role("button", **named)
            )
            # An error's link to its field may start with the button's words.
            target = target.and_(self.page.locator(":not(a[href^='#'])"))
            async with self.page.expect_navigation():
                await target.first.click()
            await self.check()

    async def fill(self, fields):
        for label, value in fields.items():
            field = (
                self.page.get_by_label(label).and_(self.page.locator("input,select,textarea")).first
            )
            if value is True:
                await field.check()
            elif isinstance(value, tuple):
                await field.set_input_files(
                    {"name": value[0], "mimeType": "text/csv", "buffer": value[1].encode()}
                )
            elif await field.evaluate("field => field.tagName") == "SELECT":
                await field.select_option(value)
            else:
                await field.fill(value)

    async def sees(self, *texts):
        shown = " ".join((await self.page.inner_text("main")).split())
        assert all(text in shown for text in texts), shown

    async def download(self, name):
        async with self.page.expect_download() as started:
            await self.page.get_by_role("link", name=name).first.click()
        return (await (await started.value).path()).read_bytes()
