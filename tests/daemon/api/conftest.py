"""The page's ward and server, which serves the API too."""

from tests.daemon.web.conftest import address_of, program, sign_in, two_seats, ward  # noqa: F401
