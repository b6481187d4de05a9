"""A console page as a person reads it, without a browser."""

from html.parser import HTMLParser

_INLINE = {"a", "strong", "code", "em"}
_SPOKEN = ("aria-label", "alt", "title", "placeholder")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.links, self._parts = html, [], []
        self.feed(html)
        self.text = " ".join("".join(self._parts).split())

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "a" and "download" not in given:
            self.links.append(given["href"])
        self._parts += (f" {given[name]} " for name in _SPOKEN if name in given)
        self.handle_endtag(tag)

    def handle_endtag(self, tag):
        if tag not in _INLINE:
            self._parts.append(" ")

    def handle_data(self, data):
        self._parts.append(data)


async def read_page(office, who, path):
    response = await office.http.get(path, headers=(await office.session(who))["headers"])
    assert response.status_code == 200, (who, path, response.text)
    return Page(response.text)
