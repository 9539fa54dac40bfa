"""A browser window on a ward's page. Set ROSTERD_SCREENSHOTS to a folder to keep pictures."""

import os
from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from daemon.queries import access
from daemon.usecases import tokens
from store.language import Wording

WIDTHS = {"desktop": {"width": 1280, "height": 800}, "phone": {"width": 360, "height": 740}}
PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)
# To preload, axe would fetch the style sheets from a script, which the page forbids.
GRAVE_VIOLATIONS = """async () => (await axe.run({resultTypes: ["violations"], preload: false})).violations
    .filter(rule => ["serious", "critical"].includes(rule.impact))
    .flatMap(rule => rule.nodes.map(node => `${rule.id}: ${node.html} ${node.failureSummary}`))"""
SPILLING = """[...document.querySelectorAll(".card, .grow")]
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.innerText)"""


class Screen:
    """A window of one width, which notes every complaint of the browser and every request that it makes."""

    def __init__(self, browser, width, ward, address, *, scripts=False):
        self.context = browser.new_context(viewport=WIDTHS[width], java_script_enabled=scripts)
        self.context.set_default_timeout(PATIENCE_MS)
        self.page, self.width, self.ward, self.address = self.context.new_page(), width, ward, address
        self.complaints, self.requests = [], []
        self.page.on("console", lambda message: self.complaints.append(message.text))
        self.page.on("request", lambda request: self.requests.append(request.url))

    def sign_in(self, role, person=""):
        self.page.goto(access.link(self.address, tokens.issue(self.ward.workspace, role, person=person).secret))

    def click(self, role, name):
        self.page.get_by_role(role, name=name).first.click()

    def shows(self, words, picture):
        expect(self.page.get_by_role("main")).to_contain_text(words)
        self.page.wait_for_load_state()
        if folder := os.environ.get("ROSTERD_SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"{picture}-{self.width}.png", full_page=True)
        assert self.page.evaluate("document.documentElement.scrollWidth") <= WIDTHS[self.width]["width"], picture
        spilling = self.page.evaluate(SPILLING)
        assert not spilling, f"wider than their boxes: {spilling}"

    def close(self):
        self.context.close()
        assert self.complaints == [], self.complaints
        assert all(url.startswith(f"{self.address}/") for url in self.requests)


class AuditedScreen(Screen):
    """Takes English templates and looks for them in the department's language. What it sees must pass axe-core."""

    def __init__(self, browser, width, ward, address):
        super().__init__(browser, width, ward, address, scripts=True)
        self.main = self.page.get_by_role("main")

    @property
    def words(self):
        return Wording.of(self.ward.snapshot().department)

    def go(self, section):
        self.page.get_by_role("banner").get_by_role("link", name=self.words.say(section), exact=True).click()

    def follow(self, link, about=""):
        self._control("link", link, about).click()

    def press(self, button, about=""):
        with self.page.expect_navigation():
            self._control("button", button, about).click()

    def _control(self, role, name, about):
        """`about` is how the rest of its name begins, as in `Grant: Ada`."""
        name = self.words.say(name)
        return self.main.get_by_role(role, name=f"{name}: {about}" if about else name).first

    def unfold(self, summary):
        self.main.locator("summary", has_text=self.words.say(summary)).first.click()

    def field(self, label, within=None):
        return (within or self.main).get_by_label(self.words.say(label)).first

    def row(self, text):
        return self.main.locator("li, tr").filter(has_text=text).first

    def download(self, link):
        with self.page.expect_download() as started:
            link.click()
        return started.value.path().read_bytes()

    def reads(self, template, /, **params):
        expect(self.main).to_contain_text(self.words.say(template, **params))

    def sees(self, picture, template, /, **params):
        """Waits for the words and for the page to come to rest, and then audits it."""
        words = self.words
        self.reads(template, **params)
        expect(self.main).not_to_contain_text(words.say("This page reloads by itself."))
        self.shows(words.say(template, **params), f"{picture}-{words.language}")
        expect(self.page.locator("html")).to_have_attribute("lang", words.language)
        self.page.evaluate(AXE_SCRIPT)
        grave = self.page.evaluate(GRAVE_VIOLATIONS)
        assert not grave, "\n".join(grave)
