from contextlib import closing

import pytest

from tests.daemon.service.servers import MailServer, Webhook


@pytest.fixture
def webhook():
    with closing(Webhook()) as server:
        yield server


@pytest.fixture
def mail():
    with closing(MailServer()) as server:
        yield server
