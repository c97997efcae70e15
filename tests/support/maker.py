"""The server's page as a browser with no JavaScript uses it."""

import html
import re
from html.parser import HTMLParser
from urllib.parse import parse_qs, urlencode

import sunical
from sunical.web import app

KEPT_OUT = {"terrain", "eye", "plans", "length", "timetable", "translations"}
SERVED = [key.removesuffix("_") for key in sunical.Options.__annotations__ if key not in KEPT_OUT]


class Page(HTMLParser):
    """`fields` holds what the form would send, by HTML's rules for each control."""

    def __init__(self, query, browser=""):
        super().__init__()
        self.browser, self.fields, self._open = browser, {}, None
        query = query if isinstance(query, str) else urlencode(query, doseq=True)
        response = app.test_client().get(f"/?{query}", headers={"Accept-Language": browser})
        assert response.status_code == 200, response.text
        self.html = response.text
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag in ("select", "textarea") and "name" in given:
            self._open = (tag, given["name"])
            self.fields[given["name"]] = []
        elif tag == "option" and ("selected" in given or not self.fields[self._open[1]]):
            self.fields[self._open[1]] = [given["value"]]
        elif tag == "input" and "name" in given:
            sent = self.fields.setdefault(given["name"], [])
            if given["type"] != "checkbox" or "checked" in given:
                sent.append(re.sub("[\r\n]", "", given["value"]))

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.fields[self._open[1]] = [data.removeprefix("\n").replace("\n", "\r\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None

    def __getitem__(self, name):
        return ",".join(self.fields[name])

    def submit(self, **changes):
        """`e1_minutes` stands for the field `e1-minutes`."""
        named = {re.sub(r"^(e\d+)_", r"\1-", key): value for key, value in changes.items()}
        assert named.keys() <= {*self.fields, "add", "remove", "change", "go"}
        return Page(self.fields | named, self.browser)

    def follow(self, text, **changes):
        """Press a button that looks like a link."""
        pattern = rf'name="change" value="([^"]*)[^>]*>{re.escape(text)}</button>'
        (change,) = re.findall(pattern, self.html)
        return self.submit(**changes, change=html.unescape(change))

    def texts(self, pattern):
        found = re.findall(pattern, self.html, re.DOTALL)
        return [" ".join(html.unescape(re.sub("<.*?>", "", each)).split()) for each in found]

    @property
    def errors(self):
        pattern = r'id="([\w-]+)-error"[^>]*><p class="error">'
        fields, texts = re.findall(pattern, self.html), self.texts(r'<p class="error">(.*?)</p>')
        return dict(zip(fields, texts, strict=True))

    @property
    def query(self):
        """The query of the feed that the page hands out."""
        found = re.search(r'readonly value="http://localhost/feed/[\w.-]+\.ics\?(.*?)"', self.html)
        assert found, self.errors
        return html.unescape(found[1])

    @property
    def parameters(self):
        return {key: texts[0] for key, texts in parse_qs(self.query, True).items()}
