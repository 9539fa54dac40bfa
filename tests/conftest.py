"""Fixtures that tests of several packages share."""

import pytest

from tests.ward import Ward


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
