"""A real server on a free port, and visitors to it."""

from contextlib import ExitStack

import pytest

from daemon.usecases import importing, tokens
from daemon.web.server import listen
from tests.daemon.api.program import Program
from tests.daemon.web.visitor import Visitor
from tests.ward import NAMES, NO_TWO_NIGHTS, roster_file

WISHES = {"want": {"kind": "wishes", "wish": "want", "reward": True}, "avoid": {"kind": "wishes", "wish": "avoid"}}
PEOPLE = "id,name,phone\n" + "".join(f"{p},{NAMES[p]},555-010{n}\n" for n, p in enumerate("ABCDE", 1))


@pytest.fixture
def ward(new_ward):
    """Five people with phones, and the nights of 1 to 14 March 2027 published. It is 06:00 on the first."""
    ward = new_ward(tables={"people.csv": PEOPLE}, rules=NO_TWO_NIGHTS | WISHES, service={"plan_seconds": 20})
    return ward.publish("ABCDEABCDEABCD")


@pytest.fixture
def two_seats(new_ward):
    """A day duty for two, 08:00 to 20:00. Ada and Ben have 1 March, and Cy and Di the next, and so on by turns."""
    ward = new_ward("ABCDEF", duties={"day": {"time": "08:00-20:00", "needs": 2}}, rules={})
    rows = roster_file(day="AC" * 7) + roster_file(day="BD" * 7).partition(b"\n")[2]
    importing.import_roster(ward.workspace, "roster.csv", rows)
    return ward


@pytest.fixture
def secretary(ward, sign_in):
    return sign_in(ward, "secretary")


@pytest.fixture
def scheduler(ward, sign_in):
    return sign_in(ward, "scheduler")


@pytest.fixture
def address_of():
    """The address of a ward's page, which is started when it is first asked for."""
    with ExitStack() as stack:
        servers = {}

        def address(ward, **options):
            if ward not in servers:
                servers[ward] = stack.enter_context(listen(ward.workspace, port=0, **options))
            return servers[ward].url

        yield address


def issued_for(ward, who):
    role, person = (who, "") if who in tokens.ROLES else ("personal", who)
    return tokens.issue(ward.workspace, role, person=person) if who else None


@pytest.fixture
def program(address_of):
    """As `sign_in`, but a client of the API."""
    with ExitStack() as stack:
        yield lambda ward, who="": stack.enter_context(Program(address_of(ward), issued_for(ward, who)))


@pytest.fixture
def sign_in(address_of):
    """`sign_in(ward, "secretary")`, or with a person's id for their personal link, or with nothing for a stranger."""
    visitors = []

    def visitor(ward, who=""):
        visitors.append(Visitor(address_of(ward), issued_for(ward, who)))
        return visitors[-1]

    yield visitor
    for one in visitors:
        one.client.close()
