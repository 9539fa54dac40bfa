"""Fixtures that tests of several packages share."""

import gc
import os
import shutil

import pytest
import structlog

from tests.ward import Ward

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")

# By default it draws every local variable of a logged exception, which takes many seconds.
structlog.configure([structlog.dev.ConsoleRenderer(colors=False, exception_formatter=structlog.dev.plain_traceback)])


def pytest_collection_finish():
    """As the service does: what has been loaded stays, and need not be searched again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _real_clock(monkeypatch):
    """A rehearsal left in the environment must not move the tests' time."""
    monkeypatch.delenv("ROSTERD_NOW", raising=False)


@pytest.fixture
def new_ward(tmp_path):
    """Makes a `Ward`, each in a folder of its own, and closes it afterwards."""
    made = []

    def make(*people, **settings):
        made.append(Ward(tmp_path / f"ward{len(made) or ''}", *people, **settings))
        return made[-1]

    yield make
    for ward in made:
        ward.workspace.close()


@pytest.fixture
def ward(new_ward):
    """Four people, with the nights of 1 to 14 March 2027 published as ABCDABCDABCDAB."""
    return new_ward().publish()


@pytest.fixture(scope="module")
def browser():
    if not (path := next(filter(None, map(shutil.which, BROWSERS)), None)):
        reason = "no Chromium on PATH: install the package chromium to run the browser tests"
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(reason)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()
