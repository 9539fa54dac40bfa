"""Every journey is made on a phone and on a desktop in English, and on a phone in German."""

from contextlib import ExitStack

import pytest

from daemon.web.server import listen
from tests.daemon.web.templates.screen import AuditedScreen
from tests.ward import NAMES

PEOPLE = "id,name,phone,email\n" + "".join(
    f"{p},{NAMES[p]},555-010{n},{p.lower()}@example.org\n" for n, p in enumerate("ABCDE", 1)
)
LABELS = {"en": "Night duty", "de": "Nachtdienst"}


@pytest.fixture(params=[("phone", "en"), ("desktop", "en"), ("phone", "de")], ids="-".join)
def open_ward(request, browser, new_ward):
    """Gives a ward of five, with these nights published from 1 March 2027, and a window on its page."""
    width, language = request.param
    with ExitStack() as stack:

        def start(nights="ABCDEABCDEABCD", **settings):
            duties = {"night": {"time": "20:00-08:00", "label": LABELS[language]}}
            ward = new_ward(tables={"people.csv": PEOPLE}, language=language, duties=duties, **settings)
            server = stack.enter_context(listen(ward.publish(nights).workspace, port=0))
            screen = AuditedScreen(browser, width, ward, server.url)
            stack.callback(screen.close)
            return ward, screen

        yield start
