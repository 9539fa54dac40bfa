"""Someone at the web page, who follows its links and presses its buttons as a browser without scripts would."""

import re
import ssl
import time
from dataclasses import dataclass, field
from html.parser import HTMLParser

import httpx

from daemon.queries import access
from daemon.usecases.tokens import Issued

NO_TLS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # nothing here needs the certificates, which are slow to load


@dataclass
class Form:
    action: str
    fields: dict[str, str] = field(default_factory=dict)
    buttons: list[dict[str, str]] = field(default_factory=list)


class Page(HTMLParser):
    def __init__(self, response: httpx.Response):
        super().__init__()
        self.status, self.html, self.url, self.headers = (
            response.status_code,
            response.text,
            response.url,
            response.headers,
        )
        self.forms: list[Form] = []
        self.links: list[dict[str, str]] = []
        self._words, self._open, self._select = [], None, ""
        self.feed(response.text)
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self.forms.append(Form(attrs["action"]))
        elif tag == "input" and attrs.get("type") == "file":
            pass
        elif tag == "input" and "name" in attrs and ("checked" in attrs or attrs["type"] not in ("radio", "checkbox")):
            self.forms[-1].fields[attrs["name"]] = attrs.get("value", "")
        elif tag == "select":
            self._select = attrs["name"]
        elif tag == "option" and ("selected" in attrs or self._select not in self.forms[-1].fields):
            self.forms[-1].fields[self._select] = attrs["value"]
        elif tag in ("a", "button"):
            self._open = attrs | {"text": ""}
            (self.links if tag == "a" else self.forms[-1].buttons).append(self._open)
        self._words.append("" if tag in ("a", "strong") else " ")

    def handle_endtag(self, tag):
        if tag in ("a", "button"):
            self._open = None

    def handle_data(self, data):
        self._words.append(data)
        if self._open:
            self._open["text"] += data

    def filled(self, button: str, **typed) -> tuple[str, dict[str, str]]:
        """Where the first button that starts with these words sends its form, and what it sends."""
        for form in self.forms:
            for one in form.buttons:
                if one.get("aria-label", one["text"]).strip().startswith(button):
                    pressed = {one["name"]: one["value"]} if "name" in one else {}
                    return form.action, form.fields | pressed | {name: str(value) for name, value in typed.items()}
        raise AssertionError(f"no button {button!r} in: {self.text}")

    def can_press(self, button: str) -> bool:
        return any(one["text"].strip().startswith(button) for form in self.forms for one in form.buttons)

    def choice(self, words: str) -> str:
        """The value of the radio button whose label starts with these words."""
        return re.search(rf'type="radio" name="\w+" value="([^"]*)"[^>]*>\s*<span>\s*{re.escape(words)}', self.html)[1]

    def section(self, heading: str) -> str:
        """The text of the card that has this heading."""
        html = self.html.partition(f"<h2>{heading}</h2>")[2].partition("</section>")[0]
        return " ".join(re.sub(r"<[^>]*>", " ", html).split())

    @property
    def tone(self) -> str:
        """Of the notice at the top: `good`, `warn` or `bad`. `asks` if the page wants a yes first."""
        return "asks" if self.can_press("Yes, go ahead") else re.search(r'class="notice (\w+)"', self.html)[1]

    @property
    def feed_address(self) -> str:
        return re.search(r'value="(http\S+\.ics)"', self.html)[1]


class Visitor:
    def __init__(self, url: str, issued: Issued | None = None):
        self.client = httpx.Client(base_url=url, follow_redirects=True, timeout=60, trust_env=False, verify=NO_TLS)
        self.issued, self.page = issued, None
        if issued:
            self.open(access.link(url, issued.secret))

    def open(self, path: str) -> Page:
        return self._arrive(self.client.get(path))

    def follow(self, words: str) -> Page:
        return self.open(next(link["href"] for link in self.page.links if link["text"].strip().startswith(words)))

    def press(self, button: str, on: Page | None = None, **typed) -> Page:
        """On the page in view, or `on` one that was opened earlier."""
        action, fields = (on or self.page).filled(button, **typed)
        return self._arrive(self.client.post(action, data=fields))

    def post(self, action: str, **fields) -> Page:
        """Any fields at all, with this visitor's own proof that the form is theirs."""
        key = {"key": access.form_key(self.issued.secret)} if self.issued else {}
        return self._arrive(self.client.post(action, data=key | {name: str(value) for name, value in fields.items()}))

    def upload(self, what: str, name: str, content: bytes) -> Page:
        action, fields = self.open("/files").filled("Read it", what=what)
        return self._arrive(self.client.post(action, data=fields, files={"file": (name, content)}))

    def _arrive(self, response: httpx.Response) -> Page:
        deadline = time.monotonic() + 120
        while "refresh" in response.headers and time.monotonic() < deadline:
            time.sleep(0.05)
            response = self.client.get(response.url)
        self.page = Page(response)
        return self.page
