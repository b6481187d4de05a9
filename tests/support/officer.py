"""An authority on a phone, in one language."""

import re
from dataclasses import dataclass
from html import unescape

from railcst.text.language import ENGLISH, languages

PHONE = {"width": 360, "height": 740}
_PLACEHOLDER = re.compile(r"\{(\w+)[^{}]*\}|%\((\w+)\)s")


@dataclass(frozen=True)
class Tongue:
    """A language, how it is chosen, and what it must write. The words are not the product's."""

    code: str
    thousands: str
    due: str
    last_day: str
    probable: str
    of_browser: bool = False
    is_listed: bool = False

    def number(self, digits):
        return f"{int(digits):,}".replace(",", self.thousands)


class Text:
    """A page or some mail, which should be in this language."""

    def __init__(self, text, language):
        self.text, self.language = " ".join(text.split()), language

    def says(self, message, **values):
        """The catalogue's words for it. A placeholder that is not given may hold anything."""
        catalogue = languages()[self.language].translations
        words = (
            catalogue.ngettext(message, "", 1) if "count" in values else catalogue.gettext(message)
        )
        assert (words == message) == (self.language == ENGLISH), message
        words = " ".join(unescape(re.sub("<.*?>", "", words)).split())
        pattern, start = "", 0
        for each in _PLACEHOLDER.finditer(words):
            value = values.get(each[1] or each[2])
            pattern += re.escape(words[start : each.start()])
            pattern += ".+?" if value is None else re.escape(" ".join(str(value).split()))
            start = each.end()
        pattern += re.escape(words[start:])
        assert re.search(pattern, self.text, re.IGNORECASE), (words, values, self.text)
        return self

    def has(self, *phrases):
        for each in phrases:
            assert " ".join(each.split()).lower() in self.text.lower(), self.text
        return self


class Officer:
    """It finds things by address and name, so in any language."""

    def __init__(self, visitor, language):
        self.page, self.language, self._visitor = visitor.page, language, visitor
        self.pages = []
        """The HTML of each that it has seen."""

    async def _arrives(self, language=None):
        await self._visitor.check()
        self.pages.append(await self.page.content())
        assert await self.page.get_attribute("html", "lang") == (language or self.language)
        if await self.page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
            self._visitor.faults.append(f"scrolls sideways: {self.page.url}")

    async def _click(self, selector, language=None):
        assert await self.page.locator(selector).count(), await self.page.inner_html("main")
        async with self.page.expect_navigation():
            await self.page.locator(selector).first.click()
        await self._arrives(language)

    async def signs_in(self, token):
        await self.page.goto(f"/sign-in?token={token}")
        await self._arrives()

    async def reads(self):
        language = await self.page.get_attribute("html", "lang")
        return Text(await self.page.inner_text("main"), language)

    async def sees(self, message, **values):
        return (await self.reads()).says(message, **values)

    async def sees_all_of_each_table(self):
        """A number that is cut off at the screen's edge reads as a smaller one."""
        hidden = "boxes => boxes.filter(box => box.scrollWidth > box.clientWidth).length"
        assert await self.page.locator("main .scroll").evaluate_all(hidden) == 0

    async def goes_home(self):
        await self._click("a.brand")

    async def follows(self, *addresses, without="#"):
        """On each page, the first link whose address holds this."""
        for address in addresses:
            await self._click(f'main a[href*="{address}"]:not([href*="{without}"])')

    async def types(self, fields):
        for name, value in fields.items():
            await self.page.fill(f'main [name="{name}"]', value)

    async def holds(self, fields):
        assert {name: await self.page.input_value(f'[name="{name}"]') for name in fields} == fields

    async def presses(self, language=None):
        """`language` is that of the next page, if it is not the officer's."""
        await self._click("main form button:not(.second, .plain)", language)

    async def sends(self, fields):
        """Fills the form, and confirms on its check page."""
        await self.types(fields)
        await self.presses()
        await self.presses()
        assert await self.page.locator(".notice.good[role=status]").count() == 1
